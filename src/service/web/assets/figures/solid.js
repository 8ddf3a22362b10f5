// A polytope in space, or a projection of a higher one, that turns by dragging or by arrow keys.

/** @import {Direction, Vector} from "../types.js" */
/** @import {Projection} from "../geometry/projection.js" */
/** @import {Ask, Figure} from "./canvas.js" */
import { fill, html, svg } from "../dom.js";
import { solidHull } from "../geometry/hull.js";
import {
  coordinateProjection,
  independentCoordinates,
  project,
  pullBack,
  widestProjection,
} from "../geometry/projection.js";
import {
  centroid,
  dot,
  exposedPoints,
  largest,
  minus,
  norm,
  plus,
  times,
} from "../geometry/vector.js";
import { RADIUS, canvas, circle, figure, label, line, trace } from "./canvas.js";

/** With more points than this, only the corners of the hull get a dot. */
const MOST_DOTS = 300;
const RADIANS_PER_PIXEL = 0.01;
/** A pointer that moves less than this many pixels has clicked, not dragged. */
const CLICK_SLACK = 4;
const LIGHT = [-0.4, 0.6, 0.69];
/** @type {Record<string, Vector>} */
const KEY_MOVES = {
  ArrowLeft: [-15, 0],
  ArrowRight: [15, 0],
  ArrowUp: [0, -15],
  ArrowDown: [0, 15],
};

/**
 * The viewer's right, up and backward directions after a drag of so many pixels.
 * @param {Vector[]} frame
 * @param {Vector} move
 */
function turned([right, up, back], [dx, dy]) {
  /** @type {(a: Vector, b: Vector, pixels: number) => Vector[]} */
  const rotate = (a, b, pixels) => {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f(pixels * RADIANS_PER_PIXEL));
    return [plus(times(a, cos), times(b, sin)), minus(times(b, cos), times(a, sin))];
  };
  [right, back] = rotate(right, back, dx);
  [up, back] = rotate(up, back, -dy);
  return [right, up, back];
}

/**
 * @param {Vector[]} vertices
 * @param {Projection} projection
 * @param {string[]} axisNames Empty unless the projection is to coordinates.
 */
function buildScene(vertices, projection, axisNames) {
  const images = vertices.map((vertex) => project(projection, vertex));
  const points = [...new Map(images.map((image) => [String(image), image])).values()];
  const hull = solidHull(points);
  const corners = [...new Set(hull.edges.flatMap((edge) => edge.ends))];
  const centre = centroid(corners.length ? corners : points);
  const scale = RADIUS / (largest(points.map((point) => norm(minus(point, centre)))) || 1);
  return {
    ...hull,
    dots: points.length > MOST_DOTS ? corners : points,
    centre,
    scale,
    projection,
    axisNames,
  };
}

/**
 * @param {ReturnType<typeof buildScene>} scene
 * @param {Vector[]} frame
 * @param {Vector[]} exposedVertices
 * @param {Ask} ask
 */
function drawScene(scene, frame, exposedVertices, ask) {
  const images = exposedVertices.map((vertex) => project(scene.projection, vertex));
  const exposed = new Set(images.map(String));
  /** @param {Vector} point */
  const place = (point) => project(frame, times(minus(point, scene.centre), scene.scale));
  /** @type {(style: string, points: Vector[]) => string} */
  const marked = (style, points) =>
    points.every((point) => exposed.has(String(point))) ? `${style} exposed` : style;
  const front = new Set(scene.faces.filter(({ normal }) => dot(normal, frame[2]) > 0));
  const faces = [...front].map(({ normal, corners }) =>
    svg("polygon", {
      points: trace(corners.map(place)),
      class: marked("face", corners),
      "fill-opacity": 0.3 - (0.22 * dot(project(frame, normal), LIGHT)) / norm(normal),
      // Along principal axes the normals are long, and so slow to track.
      click: scene.axisNames.length > 0 && (() => ask(pullBack(scene.projection, normal))),
    }),
  );
  const edges = scene.edges.map(({ ends, faces: beside }) => {
    const isHidden = beside.length > 0 && !beside.some((face) => front.has(face));
    return line(ends.map(place), marked(isHidden ? "edge hidden" : "edge", ends));
  });
  const near = new Set([...front].flatMap((face) => face.corners));
  const dots = scene.dots.map((point) =>
    near.has(point) ? circle(place(point), 3.2, "vertex") : circle(place(point), 2, "lattice"),
  );
  const marks = images
    .slice(0, MOST_DOTS)
    .map((point) => circle(place(point), 3, "vertex exposed"));
  const compass = [-RADIUS + 26, -RADIUS + 26];
  const axes = scene.axisNames.map((name, i) => {
    const along = [frame[0][i], frame[1][i]];
    return [
      line([compass, plus(compass, times(along, 22))], "effort"),
      label(plus(compass, times(along, 32)), name),
    ];
  });
  return [axes, faces, edges, dots, marks];
}

/**
 * Calls `turn` with each move of a dragging pointer or an arrow key.
 * @param {SVGSVGElement} picture
 * @param {(move: Vector) => void} turn
 */
function onDrag(picture, turn) {
  /** @type {Vector | undefined} */
  let last;
  picture.addEventListener("pointerdown", (event) => (last = [event.clientX, event.clientY]));
  picture.addEventListener("pointermove", (event) => {
    if (!last || !event.buttons) return void (last = undefined);
    const move = minus([event.clientX, event.clientY], last);
    if (!picture.hasPointerCapture(event.pointerId) && norm(move) < CLICK_SLACK) return;
    // The capture also keeps the end of a drag from being a click on a face.
    picture.setPointerCapture(event.pointerId);
    last = plus(last, move);
    turn(move);
  });
  picture.addEventListener("keydown", (event) => {
    if (!KEY_MOVES[event.key]) return;
    event.preventDefault();
    turn(KEY_MOVES[event.key]);
  });
}

/**
 * @param {Vector[]} vertices With at least three coordinates.
 * @param {string[]} names
 * @param {number} dimension
 * @param {Ask} ask
 * @returns {Figure}
 */
export function solidFigure(vertices, names, dimension, ask) {
  const picture = canvas("The polytope; the arrow keys turn it", { class: "solid", tabindex: 0 });
  /** @type {HTMLSelectElement[]} */
  const selects = independentCoordinates(vertices).map((chosen, axis) =>
    html(
      "select",
      { class: "small", "aria-label": `Axis ${axis + 1}`, change: () => show(onCoordinates()) },
      names.map((name, i) => html("option", { selected: i === chosen }, name)),
    ),
  );
  const onWidest = () => buildScene(vertices, widestProjection(vertices), []);
  function onCoordinates() {
    const axes = selects.map((select) => select.selectedIndex);
    return buildScene(
      vertices,
      coordinateProjection(axes, names.length),
      axes.map((i) => names[i]),
    );
  }

  let scene = dimension > 3 ? onWidest() : onCoordinates();
  let frame = turned(
    [
      [0, 1, 0],
      [0, 0, 1],
      [1, 0, 0],
    ],
    [-200, 35],
  );
  /** @type {Vector[]} */
  let exposed = [];
  /** @param {typeof scene} next */
  function show(next = scene) {
    scene = next;
    buttons[0].ariaPressed = String(!scene.axisNames.length);
    buttons[1].ariaPressed = String(scene.axisNames.length > 0);
    fill(picture, drawScene(scene, frame, exposed, ask));
  }
  const buttons = Object.entries({ "Principal axes": onWidest, Coordinates: onCoordinates }).map(
    ([text, build]) => html("button", { class: "small", click: () => show(build()) }, text),
  );
  onDrag(picture, (move) => {
    frame = turned(frame, move);
    show();
  });
  show();

  const subject = dimension > 3 ? `A projection from dimension ${dimension}. ` : "";
  const hint = `; ${names.length > 3 ? "on coordinates, " : ""}click a face to ask its normal.`;
  const controls = names.length > 3 && html("div", { class: "row legend" }, buttons, selects);
  return {
    element: figure(`${subject}Drag to turn${hint}`, picture, controls),
    /** @param {Direction} direction */
    expose(direction) {
      exposed = exposedPoints(vertices, direction);
      show();
    },
  };
}
