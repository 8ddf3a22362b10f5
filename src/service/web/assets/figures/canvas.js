// What the figures share. Each is drawn in a square around the origin, with y pointing up.

/** @import {Attributes, Child} from "../dom.js" */
/** @import {Direction, Vector} from "../types.js" */
import { html, svg } from "../dom.js";

/** @typedef {{element: Child, expose: (direction: Direction) => void}} Figure */
/** @typedef {(direction: Vector) => void} Ask */

/** Half the side of the square, less a margin for labels. */
export const RADIUS = 165;
const HALF_SIDE = 180;

/**
 * @param {string} label
 * @param {Attributes} attributes
 * @param {...Child} children
 */
export function canvas(label, attributes, ...children) {
  const viewBox = [-HALF_SIDE, -HALF_SIDE, 2 * HALF_SIDE, 2 * HALF_SIDE].join(" ");
  return svg("svg", { viewBox, role: "group", "aria-label": label, ...attributes }, children);
}

/** @type {(caption: Child, ...children: Child[]) => HTMLElement} */
export const figure = (caption, ...children) =>
  html("figure", {}, children, html("figcaption", {}, caption));

/** @type {(angle: number, radius: number) => Vector} */
export const polar = (angle, radius) => [radius * Math.cos(angle), radius * Math.sin(angle)];

/** @param {Vector[]} points */
export const trace = (points) =>
  points.map(([x, y]) => `${x.toFixed(2)},${(-y).toFixed(2)}`).join(" ");

/** @type {(points: Vector[], style: string, attributes?: Attributes) => SVGPolylineElement} */
export const line = (points, style, attributes) =>
  svg("polyline", { points: trace(points), class: style, ...attributes });

/** @type {(centre: Vector, radius: number, style: string) => SVGCircleElement} */
export const circle = ([x, y], radius, style) =>
  svg("circle", { cx: x, cy: -y, r: radius, class: style });

/** @type {(at: Vector, words: string | number, style?: string) => SVGTextElement} */
export const label = ([x, y], words, style) => svg("text", { x, y: -y, class: style }, words);

/**
 * Makes a shape a button for the mouse and the keyboard.
 * @param {string} name
 * @param {() => void} press
 * @returns {Attributes}
 */
export function pressable(name, press) {
  /** @param {KeyboardEvent} event */
  function keydown(event) {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    press();
  }
  return { role: "button", tabindex: 0, "aria-label": name, click: press, keydown };
}
