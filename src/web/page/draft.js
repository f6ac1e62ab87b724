/** The settings of one key, as inputs. Judging the values is left to the daemon. */

import { element, say } from "./dom.js";

/** @import { Settings, Trial } from "./types.js" */

/** @type {Record<string, string | undefined>} */
const GESTURES = { press: "A tap", single: "A tap", long: "A long press", double: "A double press" };

/** @param {Settings} settings */
function asLines(settings) {
  const lines = Object.entries(settings).map(([name, text]) => `${name} = ${text}`);
  return lines.join("\n");
}

/** @param {string} text */
function fromLines(text) {
  const lines = text.split("\n").filter((line) => line.trim());
  return lines.map((line) => {
    const [name, ...rest] = line.split("=");
    return [name.trim(), rest.join("=").trim()];
  });
}

/** @param {Trial} trial */
function describeHeard({ follow, heard }) {
  if (!heard) return `Nothing has come on ${follow} yet.`;
  return `${heard.topic}\n${heard.payload ?? `(${heard.size} bytes, too large to try here)`}`;
}

/** @param {Trial} trial */
function describeSends({ sends = {} }) {
  const lines = Object.entries(sends).map(([gesture, message]) =>
    typeof message === "string"
      ? `${GESTURES[gesture]} sends nothing: ${message}.`
      : `${GESTURES[gesture]} sends ${message.send || "an empty message"} to ${message.to}`,
  );
  return lines.join("\n");
}

export class Draft {
  /** @type {HTMLInputElement[]} */
  #inputs = [...element("draft").querySelectorAll("input")].filter((input) => input.name);
  #more = element("more-settings", HTMLTextAreaElement);

  /** @returns {Settings} */
  get settings() {
    const given = this.#inputs.filter((input) => input.value.trim());
    return Object.fromEntries([
      ...given.map(({ name, value }) => [name, value.trim()]),
      ...fromLines(this.#more.value),
    ]);
  }

  /** @param {Settings} settings */
  set settings(settings) {
    const rest = { ...settings };
    for (const input of this.#inputs) {
      input.value = rest[input.name] ?? "";
      if (input.value) delete rest[input.name];
    }
    this.#more.value = asLines(rest);
    for (const control of [...this.#inputs, this.#more]) {
      const group = control.closest("details");
      if (group && control.value) group.open = true;
    }
  }

  /** @param {Trial} trial */
  showTrial(trial) {
    const { error, supplied } = trial;
    for (const input of this.#inputs) input.ariaInvalid = String(input.name === error?.field);
    say("draft-error", error ? [error.field, error.message].filter(Boolean).join(": ") : "");
    element("draft-error").dataset.field = error?.field;
    say("heard", trial.follow ? describeHeard(trial) : "");
    say("sends", describeSends(trial));
    say("supplied", supplied ? asLines(supplied) : "");
  }
}
