// The paths s(t) of a query, running to their targets, with a scrubber.

/** @import {Paths, Vector} from "../types.js" */
import { fill, html, svg } from "../dom.js";
import { centroid, largest, minus, norm, plus, times } from "../geometry/vector.js";
import { count } from "../notation.js";
import { RADIUS, canvas, circle, figure, label, line } from "./canvas.js";

/** Inside this radius the picture is true to scale; the ring outside holds the rest of the plane. */
const TRUE_RADIUS = 0.78 * RADIUS;
const DURATION_MS = 4000;
const SCRUBBER_STEPS = 1000;
const HUES = 6;
/** With more targets than this, only those that are reached are named. */
const MOST_NAMES = 8;

/** @typedef {Paths["paths"][number]} Path */

/** @param {Paths} paths */
function viewOf({ targets, epsilon }) {
  const centre = centroid(targets);
  const spread = largest(targets.map((target) => norm(minus(target, centre)))) || 1;
  const scale = TRUE_RADIUS / Math.max(1.45 * spread, spread + epsilon);
  const ring = RADIUS - TRUE_RADIUS;
  /** @param {Vector} s */
  function place(s) {
    const offset = minus(s, centre);
    const beyond = norm(offset) * scale - TRUE_RADIUS;
    if (beyond <= 0) return times(offset, scale);
    return times(offset, (RADIUS - ring / (1 + beyond / ring)) / norm(offset));
  }
  return { place, scale };
}

/**
 * The values of s up to a time, the last one interpolated.
 * @param {Path["samples"]} samples
 * @param {number} logT
 * @returns {Vector[]}
 */
function trailUntil(samples, logT) {
  const passed = samples.filter((sample, i) => i === 0 || sample.log_t <= logT);
  const [from, to] = [passed[passed.length - 1], samples[passed.length]];
  const trail = passed.map((sample) => sample.s);
  if (!to) return trail;
  const part = (logT - from.log_t) / (to.log_t - from.log_t);
  return [...trail, plus(from.s, times(minus(to.s, from.s), part))];
}

/**
 * The targets that some path reaches get the colours in turn.
 * @param {Pick<Path, "fate" | "target">} path
 * @param {number[]} reached
 */
function hueOf({ fate, target }, reached) {
  if (fate !== "target") return fate === "infinity" ? "hue-quiet" : "hue-other";
  const rank = reached.indexOf(target ?? 0);
  return rank < 0 ? "hue-quiet" : `hue-${rank % HUES}`;
}

/**
 * @param {Path[]} paths
 * @param {string[]} names
 * @param {number[]} reached
 */
function legend(paths, names, reached) {
  /** @type {Record<string, string>} */
  const phrases = { infinity: "to infinity", elsewhere: "to other points" };
  /** @param {Path} path */
  const fateOf = ({ fate, target }) =>
    fate === "target" ? `to the target of ${names[target ?? 0]}` : (phrases[fate] ?? fate);
  const sorted = paths.toSorted((a, b) => (a.target ?? names.length) - (b.target ?? names.length));
  const entries = [...new Set(sorted.map(fateOf))].map((fate) => {
    const alike = paths.filter((path) => fateOf(path) === fate);
    return html(
      "span",
      { class: hueOf(alike[0], reached) },
      `● ${count(alike.length, "path")} ${fate}`,
    );
  });
  return html("div", { class: "row legend" }, entries);
}

/**
 * A scrubber with a button that plays and pauses.
 * @param {(fraction: number) => void} show
 */
function player(show) {
  const scrubber = html("input", {
    type: "range",
    class: "grow",
    max: SCRUBBER_STEPS,
    "aria-label": "Time",
  });
  const button = html("button", { class: "small" }, "Play");
  let request = 0;
  /** @param {number} fraction */
  function seek(fraction) {
    scrubber.valueAsNumber = fraction * SCRUBBER_STEPS;
    show(fraction);
  }
  function pause() {
    cancelAnimationFrame(request);
    request = 0;
    button.textContent = "Play";
  }
  function play() {
    const start = performance.now() - ((scrubber.valueAsNumber / SCRUBBER_STEPS) % 1) * DURATION_MS;
    const advance = () => {
      const fraction = Math.min(1, (performance.now() - start) / DURATION_MS);
      seek(fraction);
      if (fraction < 1 && scrubber.isConnected) request = requestAnimationFrame(advance);
      else pause();
    };
    button.textContent = "Pause";
    request = requestAnimationFrame(advance);
  }
  button.addEventListener("click", () => (request ? pause() : play()));
  scrubber.addEventListener("input", () => {
    pause();
    show(scrubber.valueAsNumber / SCRUBBER_STEPS);
  });
  seek(1);
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) play();
  return [button, scrubber];
}

/**
 * @param {Paths} data
 * @param {string[]} names
 */
export function pathsFigure(data, names) {
  const { place, scale } = viewOf(data);
  const paths = data.paths.filter((path) => path.samples.length);
  // The tracker's steps crowd where the paths move, so the clock runs evenly through its steps.
  const moments = [
    ...new Set([0, ...paths.flatMap((path) => path.samples.map((sample) => sample.log_t))]),
  ];
  moments.sort((a, b) => a - b);
  const reached = [...names.keys()].filter((i) => paths.some(({ target }) => target === i));
  const targets = data.targets.map((target, i) => {
    const name = label(
      plus(place(target), [0, data.epsilon * scale + 16]),
      names[i],
      "name tinted",
    );
    const isNamed = names.length <= MOST_NAMES || reached.includes(i);
    const disc = circle(place(target), Math.max(data.epsilon * scale, 2), "target");
    return svg(
      "g",
      { class: hueOf({ fate: "target", target: i }, reached) },
      disc,
      isNamed && name,
    );
  });
  const moving = svg("g");
  const clock = html("span", { class: "quiet clock" });
  const controls = player((fraction) => {
    const index = fraction * (moments.length - 1);
    const [before, after] = [moments[Math.floor(index)], moments[Math.ceil(index)]];
    const logT = before + (after - before) * (index % 1);
    clock.textContent = `log t = ${logT.toFixed(2)}`;
    fill(
      moving,
      paths.map((path) => {
        const trail = trailUntil(path.samples, logT).map(place);
        return svg(
          "g",
          { class: hueOf(path, reached) },
          line(trail, "trail"),
          circle(trail[0], 2.5, "start"),
          circle(trail[trail.length - 1], 4, "head"),
        );
      }),
    );
  });
  const picture = canvas(
    "The paths in the complex plane",
    {},
    circle([0, 0], RADIUS, "disc"),
    circle([0, 0], TRUE_RADIUS, "guide dotted"),
    label([0.76 * RADIUS, 0.76 * RADIUS], "∞"),
    moving,
    targets,
  );
  return figure(
    "The complex s-plane: true to scale inside the dotted circle, with infinity at the rim.",
    picture,
    html("div", { class: "row" }, controls, clock),
    legend(data.paths, names, reached),
  );
}
