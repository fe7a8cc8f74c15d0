/** Builds elements. Text only ever becomes a text node, so no name can be markup. */

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {Child[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** An element with nothing in it is hidden. @param {string} id @param {Child[]} children */
export function fill(id, ...children) {
  byId(id).replaceChildren(...present(children));
  byId(id).hidden = !children.some(Boolean);
}

/** @param {string} text @param {() => unknown} onclick */
export const button = (text, onclick, className = "") =>
  make("button", { type: "button", onclick, className }, text);

/** @param {string[]} lines */
export const list = (lines, className = "") =>
  lines.length > 0 && make("ul", { className }, ...lines.map((line) => make("li", {}, line)));

/** @param {number} value */
export const amount = (value) =>
  value.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 }).replace(/\.00$/, "");

/** @param {number} value */
export const signed = (value) => (value < 0 ? "−" : "+") + amount(Math.abs(value));

/**
 * Asks in a dialog, and resolves to the answers, or to null if it is closed.
 * @param {string} question @param {string} yes @param {Child[]} content
 * @returns {Promise<Record<string, string> | null>}
 */
export function ask(question, yes, ...content) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
  const buttons = [
    make("button", { className: "main", value: "yes" }, yes),
    button("Close", () => dialog.close()),
  ];
  const heading = make("h2", { id: "question" }, question);
  const form = make(
    "form",
    { method: "dialog" },
    heading,
    ...content,
    make("div", { className: "buttons" }, ...buttons),
  );
  dialog.replaceChildren(form);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const answers = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
      resolve(dialog.returnValue === "yes" ? Object.fromEntries(answers) : null);
    };
  });
}

/** @param {string} text @param {Child[]} control */
export const labelled = (text, ...control) => make("label", {}, make("span", {}, text), ...control);

/** @param {[value: string, text: string][]} choices */
export const options = (choices) => choices.map(([value, text]) => make("option", { value }, text));
