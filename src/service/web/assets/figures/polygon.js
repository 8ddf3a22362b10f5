// A Newton polygon on its lattice, beside its normal fan.

/** @import {Vector} from "../types.js" */
/** @import {Ask, Figure} from "./canvas.js" */
import { fill, html, svg } from "../dom.js";
import { outerNormal, polygonHull, sides } from "../geometry/hull.js";
import {
  angleOf,
  directionNear,
  dot,
  exposedPoints,
  largest,
  minus,
  plus,
  primitive,
} from "../geometry/vector.js";
import { tuple } from "../notation.js";
import { RADIUS, canvas, circle, figure, label, line, polar, pressable, trace } from "./canvas.js";

/** Beyond this many lattice steps, the grid would be a grey blur. */
const LARGEST_GRID = 30;
/** How far a click may be moved to reach a short direction, in radians. */
const CLICK_TOLERANCE = 0.02;
const NARROWEST_LABELLED_CONE = 0.35;

/** @param {Vector} vector */
const angle = ([x, y]) => Math.atan2(y, x);

/**
 * A direction that exposes only the corner at `index`.
 * @param {Vector[]} corners
 * @param {number} index
 */
function towardsCorner(corners, index) {
  if (corners.length === 1) return [1, 0];
  if (corners.length === 2) return primitive(minus(corners[index], corners[1 - index]));
  const normals = sides(corners).map(outerNormal);
  return primitive(plus(normals[index], normals[(index || normals.length) - 1]));
}

/**
 * @param {Vector[]} corners
 * @param {string[]} names
 * @param {Ask} ask
 */
function drawPolygon(corners, names, ask) {
  const extent = Math.max(1, largest(corners.flat()));
  const [origin, span] = [-RADIUS + 22, 2 * RADIUS - 44];
  /** @param {Vector} point */
  const place = (point) => point.map((entry) => origin + (entry * span) / extent);
  const steps = extent <= LARGEST_GRID ? [...Array(extent + 1).keys()] : [0, extent];
  const grid = steps.map((k) => [
    line(
      [
        [k, 0],
        [k, extent],
      ].map(place),
      "guide",
    ),
    line(
      [
        [0, k],
        [extent, k],
      ].map(place),
      "guide",
    ),
    k % Math.ceil(extent / 8) === 0 || k === extent
      ? [label(plus(place([k, 0]), [0, -20]), k), label(plus(place([0, k]), [-20, 0]), k)]
      : null,
  ]);
  /** @param {Vector} point */
  const isInside = (point) =>
    corners.length > 2 &&
    sides(corners).every((side) => dot(outerNormal(side), minus(point, side[0])) <= 0);
  const lattice = steps.flatMap((x) => steps.map((y) => [x, y])).filter(isInside);
  const edges = sides(corners).map((side) => line(side.map(place), "edge"));
  const dots = corners.map((corner) => circle(place(corner), 5.5, "vertex"));
  const edgeGrips = sides(corners).map((side) =>
    line(side.map(place), "grip", { click: () => ask(outerNormal(side)) }),
  );
  const cornerGrips = corners.map((corner, i) =>
    line([corner, corner].map(place), "grip", { click: () => ask(towardsCorner(corners, i)) }),
  );
  const picture = canvas(
    `The polygon with the vertices ${corners.map(tuple).join(", ")}`,
    {},
    grid,
    label(plus(place([extent, 0]), [22, 0]), names[0], "name"),
    label(plus(place([0, extent]), [0, 24]), names[1], "name"),
    svg("polygon", { points: trace(corners.map(place)), class: "body" }),
    lattice.map((point) => circle(place(point), extent > 12 ? 1.5 : 3, "lattice")),
    edges,
    dots,
    edgeGrips,
    cornerGrips,
  );
  return { picture, edges, dots };
}

/**
 * @param {Vector[]} corners
 * @param {Ask} ask
 */
function drawFan(corners, ask) {
  const normals = sides(corners).map(outerNormal);
  /** @param {MouseEvent} event */
  function askAtPointer(event) {
    const { x, y, width, height } = picture.getBoundingClientRect();
    const offset = [event.clientX - x - width / 2, y + height / 2 - event.clientY];
    ask(directionNear(angle(offset), CLICK_TOLERANCE));
  }
  const cones = corners.map((corner, i) => {
    const from = normals.length ? angle(normals[(i || normals.length) - 1]) : 0;
    const width = normals.length
      ? (angle(normals[i]) - from + 2 * Math.PI) % (2 * Math.PI)
      : 2 * Math.PI;
    const arc = Array.from({ length: 49 }, (_, k) => polar(from + (width * k) / 48, RADIUS));
    const shape = svg("polygon", {
      points: trace([[0, 0], ...arc]),
      class: "cone",
      ...pressable(`Ask in the cone of ${tuple(corner)}`, () => ask(towardsCorner(corners, i))),
      click: askAtPointer,
    });
    const name =
      width > NARROWEST_LABELLED_CONE &&
      label(polar(from + width / 2, 0.78 * RADIUS), tuple(corner));
    return { shape, name };
  });
  const rays = normals.map((normal) => {
    const ray = [[0, 0], polar(angle(normal), RADIUS)];
    return [
      line(ray, "edge"),
      line(
        ray,
        "grip",
        pressable(`Ask the ray ${tuple(normal)}`, () => ask(normal)),
      ),
    ];
  });
  const arrow = svg("g");
  const shapes = cones.map(({ shape }) => shape);
  const picture = canvas(
    "The normal fan",
    {},
    shapes,
    rays,
    cones.map(({ name }) => name),
    arrow,
  );
  return { picture, cones: shapes, arrow };
}

/**
 * @param {Vector[]} vertices
 * @param {string[]} names
 * @param {Ask} ask
 * @returns {Figure}
 */
export function polygonFigure(vertices, names, ask) {
  const corners = polygonHull(vertices);
  const polygon = drawPolygon(corners, names, ask);
  const fan = drawFan(corners, ask);
  return {
    element: html(
      "div",
      { class: "row figures" },
      figure("The polygon", polygon.picture),
      figure("Its normal fan: click a direction", fan.picture),
    ),
    expose(direction) {
      const exposed = exposedPoints(corners, direction);
      corners.forEach((corner, i) => {
        polygon.dots[i].classList.toggle("exposed", exposed.includes(corner));
        fan.cones[i].classList.toggle("exposed", exposed.length === 1 && exposed[0] === corner);
      });
      sides(corners).forEach((side, i) => {
        polygon.edges[i].classList.toggle(
          "exposed",
          side.every((end) => exposed.includes(end)),
        );
      });
      const heading = angleOf(direction);
      const tip = polar(heading, 0.62 * RADIUS);
      const [left, right] = [-0.45, 0.45].map((turn) => minus(tip, polar(heading + turn, 13)));
      fill(
        fan.arrow,
        !isNaN(heading) && [line([[0, 0], tip], "arrow"), line([left, tip, right], "arrow")],
      );
    },
  };
}
