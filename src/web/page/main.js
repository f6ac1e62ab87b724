/** Joins the parts of the page. */

import { Access } from "./access.js";
import { Connection } from "./connection.js";
import { element, make, say, showLamp } from "./dom.js";
import { Editor } from "./editor.js";
import { showJournal } from "./journal.js";
import { Presses, keyUnder } from "./presses.js";
import { Setup } from "./setup.js";
import { TerminalView } from "./terminal.js";
import { WallView } from "./wall.js";

/** @import { Control } from "./access.js" */
/** @import { State, Wall } from "./types.js" */

/** @type {State} */
let state = { page: "", sleep: false, online: false, names: [] };
let mayPressTerminal = false;

/** @param {Wall} wall */
function summaryOf({ keys, columns, rows, virtual, model, terminal }) {
  const parts = [
    keys.length > 0 && `${columns} × ${rows} ${virtual ? "virtual " : ""}${model.toUpperCase()}`,
    terminal && `${terminal.virtual ? "virtual " : ""}TKL-020-LCD`,
  ];
  return parts.filter(Boolean).join(" and ");
}

/** @param {string} page */
function turnTo(page) {
  connection.post("api/page", { page });
  if (setup.isShown) editor.choose(page, editor.place.key);
}

/** @param {Wall} wall */
function describe(wall) {
  const hasKeys = wall.keys.length > 0;
  const events = hasKeys ? "key/N/event" : "terminal/event";
  document.body.classList.toggle("keyless", !hasKeys);
  document.title = `${wall.name} · screenkeyd`;
  say("name", wall.name);
  say("summary", summaryOf(wall));
  say("no-events", `Press a key. Its events go to ${wall.topic}/${events}.`);
  const tabs = wall.pages.map((page) =>
    make("button", { value: page, onclick: () => turnTo(page) }, page),
  );
  element("tabs").replaceChildren(...tabs);
}

function markChosenKey() {
  const { page, key } = editor.place;
  view.markChosen(isEditing() && page === state.page ? key : undefined);
}

/** @param {State} latest */
function showState(latest) {
  state = latest;
  for (const tab of element("tabs").querySelectorAll("button")) {
    tab.ariaCurrent = tab.value === state.page ? "page" : null;
  }
  showLamp("broker", state.online, state.online ? "Broker connected" : "No broker");
  say("sleep", state.sleep ? "Asleep" : "");
  view.name(state.names);
  editor.setState(state);
  markChosenKey();
}

/** @param {Control} control */
function showAccess({ wall: inControl, terminal, setup: maySetUp }) {
  element("tool").hidden = !maySetUp;
  element("no-setup").hidden = maySetUp;
  showTool();
  mayPressTerminal = terminal;
  element("terminal-keys").ariaDisabled = String(!terminal);
  element("tabs", HTMLFieldSetElement).disabled = !inControl;
  element("apply", HTMLButtonElement).disabled = !inControl;
  element("mode").hidden = !inControl;
  markChosenKey();
}

function showTool() {
  const setsUp = !element("tool").hidden && element("tool-setup", HTMLInputElement).checked;
  for (const id of ["setup-tool", "draft-preview"]) element(id).hidden = !setsUp;
  editor.show(!setsUp);
  setup.show(setsUp);
}

function isEditing() {
  if (setup.isMoving) return true;
  return element("mode-edit", HTMLInputElement).checked || element("mode").hidden;
}

/** @param {boolean} live */
function showStatus(live) {
  showLamp("status", live, live ? "Live" : "screenkeyd is away. Reconnecting…");
  document.body.classList.toggle("live", live);
}

const view = new WallView(element("wall"));
const terminalView = new TerminalView();
const editor = new Editor(() => {
  showState(state);
  setup.load();
});
const setup = new Setup(editor);
const access = new Access(showAccess);
const connection = new Connection(
  {
    wall(wall) {
      state = wall.state;
      describe(wall);
      if (wall.keys.length > 0) {
        view.build(wall, wall.columns, wall.keys);
        editor.setWall(wall);
      }
      setup.setWall(wall);
      terminalView.build(wall.terminal);
      access.check(wall);
      showState(wall.state);
      showJournal(wall.journal);
      showStatus(true);
    },
    keys: (looks) => view.update(looks),
    state: showState,
    terminal: (terminal) => terminalView.update(terminal),
    journal: showJournal,
  },
  () => showStatus(false),
);
new Presses(
  element("wall"),
  () => !isEditing(),
  (key, down) => connection.post("api/switch", { key, down }),
);
new Presses(
  element("terminal-keys"),
  () => mayPressTerminal,
  (key, down) => connection.post("api/terminal/switch", { key, down }),
);
element("wall").addEventListener("click", (event) => {
  const key = keyUnder(event);
  if (!key || !isEditing()) return;
  editor.choose(state.page, key.value);
  setup.noteClick();
});
element("mode").addEventListener("change", markChosenKey);
element("tool").addEventListener("change", showTool);
