/** The key as the daemon would draw it, motion included. */

import { element } from "./dom.js";
import { Latest } from "./requests.js";
import { WallView } from "./wall.js";

/** @import { Mounting, Trial } from "./types.js" */

export class Preview {
  #element;
  #view;
  #latest;
  #onAnswer;
  #againMs;
  #timer = 0;

  /**
   * @param {string} id
   * @param {string} path
   * @param {(answer: Trial) => void} onAnswer
   * @param {number} againMs how often to ask, even if the picture is still
   */
  constructor(id, path, onAnswer, againMs = Infinity) {
    this.#element = element(id);
    this.#view = new WallView(this.#element);
    this.#latest = new Latest(path);
    this.#onAnswer = onAnswer;
    this.#againMs = againMs;
  }

  stop() {
    clearTimeout(this.#timer);
    this.#latest.cancel();
  }

  /**
   * @param {Mounting} mounting
   * @param {object} message
   * @param {number} ageMs
   */
  async show(mounting, message, ageMs = 0) {
    this.stop();
    if (document.hidden) return; // coming back reconnects, and that shows it again
    const drawn = await this.#latest
      .ask({ ...message, age_ms: ageMs })
      .catch((error) => ({ error: { field: "", message: error.message } }));
    if (!drawn) return;
    this.#onAnswer(drawn);
    this.#element.classList.toggle("refused", !drawn.looks);
    if (drawn.looks) this.#view.build(mounting, drawn.columns, drawn.looks);
    const nextMs = Math.min(drawn.next_ms ?? Infinity, ageMs + this.#againMs);
    if (nextMs < Infinity) {
      this.#timer = setTimeout(() => this.show(mounting, message, nextMs), nextMs - ageMs);
    }
  }
}
