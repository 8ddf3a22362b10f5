// Convex hulls of integer points in the plane and in space, for drawing.

/** @import {Vector} from "../types.js" */
import { cross, dot, minus, primitive } from "./vector.js";

/** @typedef {{normal: Vector, corners: Vector[]}} Face The normal points outwards. */
/** @typedef {{ends: Vector[], faces: Face[]}} Edge */

/**
 * The corners, anticlockwise, by Andrew's monotone chain. The points are distinct in the
 * coordinates `x` and `y`.
 * @param {Vector[]} points
 */
export function polygonHull(points, x = 0, y = 1) {
  const sorted = points.toSorted((a, b) => a[x] - b[x] || a[y] - b[y]);
  /** @type {(a: Vector, b: Vector, c: Vector) => boolean} */
  const turnsLeft = (a, b, c) => (b[x] - a[x]) * (c[y] - a[y]) > (b[y] - a[y]) * (c[x] - a[x]);
  /** @param {Vector[]} run */
  function chain(run) {
    /** @type {Vector[]} */
    const kept = [];
    for (const point of run) {
      while (kept.length > 1 && !turnsLeft(kept[kept.length - 2], kept[kept.length - 1], point)) {
        kept.pop();
      }
      kept.push(point);
    }
    return kept.slice(0, -1);
  }
  return sorted.length < 2 ? sorted : [...chain(sorted), ...chain(sorted.toReversed())];
}

/**
 * Each corner of a polygon with the next one.
 * @param {Vector[]} corners
 */
export function sides(corners) {
  return corners.length < 2
    ? []
    : corners.map((from, i) => [from, corners[(i + 1) % corners.length]]);
}

/**
 * The outer normal of a side of an anticlockwise polygon.
 * @param {Vector[]} side
 */
export const outerNormal = ([from, to]) => primitive([to[1] - from[1], from[0] - to[0]]);

/** @param {Vector[]} corners */
function triangle(corners) {
  const [a, b, c] = corners;
  const normal = cross(minus(b, a), minus(c, a));
  return { corners, normal, offset: dot(normal, a) };
}

/**
 * Grows a surface of triangles from a flat one with two sides, point by point.
 * @param {Vector[]} base Three points that span a plane.
 * @param {Vector[]} points
 */
function triangulate(base, points) {
  let surface = [triangle(base), triangle(base.toReversed())];
  const { normal, offset } = surface[0];
  // Points in the plane of the base only count once the surface has some volume.
  const apex = points.filter((point) => dot(normal, point) !== offset).slice(0, 1);
  for (const point of [...apex, ...points]) {
    const seen = new Set(surface.filter((face) => dot(face.normal, point) > face.offset));
    if (!seen.size) continue;
    const rims = [...seen].flatMap((face) => sides(face.corners));
    const keys = new Set(rims.map(String));
    const horizon = rims.filter((side) => !keys.has(String(side.toReversed())));
    const fresh = horizon.map((side) => triangle([...side, point]));
    surface = [...surface.filter((face) => !seen.has(face)), ...fresh];
  }
  return surface;
}

/**
 * The faces and edges of the hull of distinct points. A flat hull has one face for each of its
 * two sides, and a segment has none.
 * @param {Vector[]} points
 * @returns {{faces: Face[], edges: Edge[]}}
 */
export function solidHull(points) {
  const [a, b] = points;
  const c = b && points.find((point) => triangle([a, b, point]).normal.some(Boolean));
  if (!c) {
    const sorted = points.toSorted((p, q) => dot(minus(p, q), minus(b, a)));
    const ends = [sorted[0], sorted[sorted.length - 1]];
    return { faces: [], edges: b ? [{ ends, faces: [] }] : [] };
  }
  /** @type {Map<string, Face>} */
  const faces = new Map();
  for (const piece of triangulate([a, b, c], points)) {
    const normal = primitive(piece.normal);
    if (faces.has(String(normal))) continue;
    const members = points.filter((point) => dot(piece.normal, point) === piece.offset);
    const axis = normal.findIndex(Boolean);
    faces.set(String(normal), {
      normal,
      corners: polygonHull(members, (axis + 1) % 3, (axis + 2) % 3),
    });
  }
  /** @type {Map<string, Edge>} */
  const edges = new Map();
  for (const face of faces.values()) {
    for (const ends of sides(face.corners)) {
      const key = ends.map(String).sort().join(" ");
      edges.set(key, { ends, faces: [...(edges.get(key)?.faces ?? []), face] });
    }
  }
  return { faces: [...faces.values()], edges: [...edges.values()] };
}
