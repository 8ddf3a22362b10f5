// Text fields that can point at the place of a fault.

/** @import {Attributes} from "../dom.js" */
import { html } from "../dom.js";
import { ProblemError } from "../server.js";

export const LINES = /\S.*/g;
/** A comma inside brackets belongs to the name, as in x_(1,2). */
export const NAMES = /(?:[^\s,;([{]|\([^)]*\)|\[[^\]]*\]|\{[^}]*\})+|[^\s,;]+/g;

/** How much of a line is shown on each side of a fault. */
const CONTEXT = 30;

/** A fault in what the user typed, with the text around it. */
export class FieldError extends Error {
  /**
   * @param {string} message
   * @param {HTMLElement} [excerpt]
   */
  constructor(message, excerpt) {
    super(message);
    this.excerpt = excerpt;
  }
}

export class Field {
  /**
   * @param {string} label
   * @param {string} hint
   * @param {Attributes} attributes With `rows` it is a text area.
   * @param {RegExp} [pattern] Matches each entry of a list.
   */
  constructor(label, hint, attributes = {}, pattern = /[^]+/g) {
    const plain = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
    this.label = label;
    this.pattern = pattern;
    this.input = html(attributes.rows ? "textarea" : "input", { ...plain, ...attributes });
    this.input.addEventListener("input", () => this.input.removeAttribute("aria-invalid"));
    const caption = html("span", {}, label, " ", html("small", {}, hint));
    this.element = html("label", { class: "grow" }, caption, this.input);
  }

  get text() {
    return this.input.value;
  }

  set text(text) {
    this.input.value = text;
    this.input.removeAttribute("aria-invalid");
  }

  get entries() {
    return this.text.match(this.pattern) ?? [];
  }

  /**
   * Puts the cursor on a place in an entry, and gives the error to throw. Like the server, it
   * counts lines and columns from 1, in characters.
   * @param {string} message
   * @param {{entry?: number, line?: number, column?: number}} place
   */
  fault(message, { entry = 0, line = 1, column } = {}) {
    this.input.closest("details")?.setAttribute("open", "");
    this.input.setAttribute("aria-invalid", "true");
    this.input.focus();
    const match = [...this.text.matchAll(this.pattern)][entry];
    if (!match) return new FieldError(`${this.label}: ${message}`);

    const lines = match[0].split("\n");
    const characters = [...(lines[line - 1] ?? "")];
    const lead = [...lines.slice(0, line - 1), characters.slice(0, (column ?? 1) - 1).join("")];
    const start = match.index + lead.join("\n").length;
    const culprit = column ? (characters[column - 1] ?? "") : lines[0];
    this.input.setSelectionRange(start, start + culprit.length);

    const earlier = this.text.slice(0, start).split("\n");
    const before = [...earlier[earlier.length - 1]];
    const after = [...this.text.slice(start + culprit.length).split("\n")[0]];
    const excerpt = html(
      "pre",
      {},
      before.slice(-CONTEXT).join(""),
      html("mark", {}, culprit || " "),
      after.slice(0, CONTEXT).join(""),
    );
    const where = column ? `, line ${earlier.length}, column ${before.length + 1}` : "";
    return new FieldError(`${this.label}${where}: ${message}`, excerpt);
  }
}

/**
 * Throws the server's problem as a fault of the field that it names, if that is one of `fields`.
 * A problem with a line and no pointer belongs to `fields.body`.
 * @param {unknown} error
 * @param {Record<string, Field>} fields
 * @returns {never}
 */
export function blame(error, fields) {
  if (!(error instanceof ProblemError)) throw error;
  const { pointer, parameter, line, column, detail } = error.problem;
  const [, name = parameter ?? (line ? "body" : ""), index] = (pointer ?? "").split("/");
  if (!Object.hasOwn(fields, name)) throw error;
  // Without an index or a line, the field as a whole is at fault.
  const entry = index ? Number(index) : line ? 0 : -1;
  throw fields[name].fault(detail.replace(/^line \d+, column \d+: /, ""), { entry, line, column });
}
