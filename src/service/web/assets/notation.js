// Mathematics as people write it.

/** @import {Child} from "./dom.js" */
/** @import {Answer, Complex, Polynomial, Vector, Verdict} from "./types.js" */
import { html } from "./dom.js";

/** @param {string | number} number */
const signed = (number) => String(number).replace(/^-/, "−");

/** @param {(string | number)[]} entries */
export const tuple = (entries) => `(${entries.map(signed).join(", ")})`;

/** @type {(number: number, one: string, many?: string) => string} */
export const count = (number, one, many = `${one}s`) =>
  `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

/** @param {string} name */
function variable(name) {
  const [, letter, index] = /^(\p{L})_?(\d+)$/u.exec(name) ?? [name, name];
  return [html("i", {}, letter), index && html("sub", {}, index)];
}

/**
 * @param {string[]} names
 * @param {Vector} exponents
 * @returns {Child}
 */
function monomial(names, exponents) {
  const factors = exponents.map(
    (power, i) => power > 0 && ["\u200a", variable(names[i]), power > 1 && html("sup", {}, power)],
  );
  return exponents.some(Boolean) ? factors : "1";
}

/** @param {Complex} number */
function complex([re, im]) {
  /** @param {number} part */
  const short = (part) => signed(Number(part.toPrecision(6)));
  return `(${short(re)} ${im < 0 ? "−" : "+"} ${short(Math.abs(im))}i)`;
}

/**
 * One element for each term, so that lines break between terms.
 * @param {string[]} names
 * @param {Polynomial["terms"]} terms
 */
export function sumOfTerms(names, terms) {
  return terms.map(([coefficient, exponents], i) => {
    const text = typeof coefficient === "string" ? coefficient : complex(coefficient);
    const sign = text.startsWith("-") ? "− " : i > 0 && "+ ";
    const size = text.replace(/^-/, "");
    const term = exponents.some(Boolean)
      ? [size !== "1" && size, monomial(names, exponents)]
      : size;
    return [html("span", {}, sign, term), " "];
  });
}

/**
 * The outcome of a query or of a membership test in a few words.
 * @param {Answer | Verdict | null} result
 */
export function brief(result) {
  if (!result) return "no answer yet";
  if ("member" in result) {
    const member = result.note ? "a member, unless a false positive" : "a member";
    return result.member === null ? "undecided" : result.member ? member : "not a member";
  }
  const exponent = tuple(result.exponent ?? []);
  return {
    vertex: `the vertex ${exponent}`,
    face: `a face with minimum ${exponent}`,
    entire_polytope: "the entire polytope",
    undecided: "undecided",
  }[result.kind];
}

/**
 * @param {string[]} names
 * @param {Answer} answer
 * @returns {Child}
 */
export function initialForm(names, { kind, exponent }) {
  if (!exponent || (kind === "face" && !exponent.some(Boolean))) return null;
  return [kind === "vertex" ? ": the term " : ": its terms share ", monomial(names, exponent)];
}

/**
 * Facts that are null are left out.
 * @param {Record<string, Child>} entries
 */
export function facts(entries) {
  const known = Object.entries(entries).filter(([, value]) => value || value === 0);
  return html(
    "dl",
    { class: "facts" },
    known.map(([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value))),
  );
}
