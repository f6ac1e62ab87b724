/** Sets up keys that the daemon keeps: puts, moves and clears them, and adds pages. */

import { DeviceList } from "./devices.js";
import { element, say } from "./dom.js";
import { Draft } from "./draft.js";
import { Preview } from "./preview.js";
import { Latest, ask } from "./requests.js";

/** @import { Editor } from "./editor.js" */
/** @import { Place, Wall } from "./types.js" */

const LIVE_MS = 400;

/** What stays when a key gets another device. */
const KEPT = ["name", "text", "icon", "span"];

export class Setup {
  #editor;
  #draft = new Draft();
  #devices = new DeviceList((device) => this.#pick(device));
  #preview = new Preview("draft-preview", "api/draft", (t) => this.#draft.showTrial(t), LIVE_MS);
  #keys = new Latest("api/keys");
  /** @type {Wall | undefined} */
  #wall;
  #isShown = false;
  /** A draft that has been worked on goes along to another key. */
  #isChanged = false;
  /** Until a key has been chosen, a device goes to the first free one. */
  #isChosen = false;
  /** @type {string | undefined} */
  #freeKey;
  /** @type {Place | undefined} */
  #moving;
  /** @type {string | undefined} */
  #newPage;

  /** @param {Editor} editor has the choice of page and key */
  constructor(editor) {
    this.#editor = editor;
    element("draft").addEventListener("input", () => this.#edit());
    element("edit-key").addEventListener("change", () => (this.#isChosen = true));
    this.#on("submit", "draft", () => this.#put());
    this.#on("click", "discard", () => this.#startOver());
    this.#on("click", "move", () => (this.#moving ? this.#finishMove() : this.#startMove()));
    this.#on("click", "clear", () => this.#change({ action: "put", settings: {} }, "Cleared"));
    this.#on("click", "restore", () => this.#change({ action: "put" }, "The config's key is back"));
    this.#on("click", "undo", () => this.#change({ action: "undo" }, "Undone"));
    this.#on("submit", "add-page", () => this.#addPage());
    this.#on("click", "remove-page", () => this.#change({ action: "remove page" }, "Page removed"));
  }

  get isShown() {
    return this.#isShown;
  }

  get isMoving() {
    return Boolean(this.#moving);
  }

  /** @param {boolean} shown */
  show(shown) {
    this.#isShown = shown;
    if (shown) {
      this.#devices.search();
      this.load();
    } else {
      this.#moving = undefined;
      this.#devices.stop();
      this.#preview.stop();
    }
  }

  /** @param {Wall} wall */
  setWall(wall) {
    this.#wall = wall.keys.length > 0 ? wall : undefined;
    const names = [...wall.pages, "back", "next", "previous"];
    element("destinations").replaceChildren(...names.map((name) => new Option(name)));
    if (this.#newPage && wall.pages.includes(this.#newPage)) {
      this.#editor.choose(this.#newPage, "1");
      this.#newPage = undefined;
    }
  }

  /** Call when a key on the wall has been clicked and is now the editor's. */
  noteClick() {
    this.#isChosen = true;
    if (this.#moving) this.#finishMove();
  }

  /** Call when the editor has moved to another key. */
  async load() {
    if (!this.#isShown || !this.#wall) return;
    const { place } = this.#editor;
    element("draft").ariaBusy = "true";
    const known = await this.#keys.ask(place).catch(() => ({}));
    if (!known) return;
    if (!this.#isChanged) this.#draft.settings = known.settings ?? {};
    this.#freeKey = known.free_key;
    say("put", `Put on key ${place.key}`);
    say("move", this.#moving ? `Move key ${this.#moving.key} here` : "Move or swap");
    say("config", known.config ?? "");
    element("restore").hidden = !known.hides_config;
    element("remove-page").hidden = !known.is_own_page;
    element("undo", HTMLButtonElement).disabled = !known.can_undo;
    element("draft").ariaBusy = "false";
    this.#refresh();
  }

  /**
   * @param {string} type
   * @param {string} id
   * @param {() => void} act
   */
  #on(type, id, act) {
    element(id).addEventListener(type, (event) => {
      event.preventDefault();
      act();
    });
  }

  #refresh() {
    const { settings } = this.#draft;
    element("put", HTMLButtonElement).disabled = Object.keys(settings).length === 0;
    element("discard").hidden = !this.#isChanged;
    if (this.#wall) this.#preview.show(this.#wall, { ...this.#editor.place, settings });
  }

  #edit() {
    this.#isChanged = true;
    say("changed", "");
    this.#refresh();
  }

  #startOver() {
    this.#isChanged = false;
    this.#devices.search("");
    this.load();
  }

  /** @param {string} device */
  #pick(device) {
    const { page, key } = this.#editor.place;
    const movesOn = !this.#isChosen && this.#freeKey && this.#freeKey !== key;
    const looks = Object.entries(this.#draft.settings).filter(([name]) => KEPT.includes(name));
    this.#draft.settings = { ...Object.fromEntries(movesOn ? [] : looks), device };
    this.#edit();
    if (movesOn && this.#freeKey) this.#editor.choose(page, this.#freeKey);
  }

  async #put() {
    const { settings } = this.#draft;
    const done = `Put on key ${this.#editor.place.key}`;
    if (await this.#change({ action: "put", settings }, done)) this.#isChosen = false;
  }

  #startMove() {
    this.#moving = this.#editor.place;
    say("changed", "Click the key that it goes to, or choose that key above.");
    this.load();
  }

  #finishMove() {
    const from = this.#moving;
    this.#moving = undefined;
    this.#change({ action: "swap", with: from }, "Moved");
  }

  async #addPage() {
    const input = element("new-page", HTMLInputElement);
    const page = input.value.trim();
    this.#newPage = page;
    const done = "Page added. Give a key “Go to page” to reach it";
    if (await this.#change({ action: "add page", page }, done, true)) input.value = "";
    else this.#newPage = undefined;
  }

  /**
   * @param {object} change
   * @param {string} done
   */
  async #change(change, done, keepsDraft = false) {
    const answer = await ask("api/keys/change", { ...this.#editor.place, ...change }).catch(
      (error) => ({ error }),
    );
    const until = answer.is_stored ? "" : " It lasts until a restart, since there is no state_dir.";
    say("changed", answer.error ? answer.error.message : `${done}.${until}`);
    element("changed").classList.toggle("error", Boolean(answer.error));
    if (answer.error || keepsDraft) this.load();
    else this.#startOver();
    return !answer.error;
  }
}
