// Integer linear maps into 3-space. Being integer, they keep flat faces exactly flat.

/** @import {Vector} from "../types.js" */
import { centroid, dot, minus, norm, plus, primitive, times } from "./vector.js";

/** @typedef {Vector[]} Projection Three rows. */

/** What rounding leaves of a dependent vector is far below this. */
const DEPENDENT = 1e-6;

/**
 * @param {Vector} vector
 * @param {Vector[]} basis Orthonormal.
 */
function reject(vector, basis) {
  return basis.reduce((rest, unit) => minus(rest, times(unit, dot(rest, unit))), vector);
}

/**
 * Three coordinates on which the points spread in as many dimensions as they can.
 * @param {Vector[]} points
 */
export function independentCoordinates(points) {
  const centre = centroid(points);
  /** @type {Vector[]} */
  const basis = [];
  const independent = [...centre.keys()].filter((axis) => {
    if (basis.length === 3) return false;
    const rest = reject(
      points.map((point) => point[axis] - centre[axis]),
      basis,
    );
    const length = Math.sqrt(dot(rest, rest));
    return length > DEPENDENT && basis.push(times(rest, 1 / length));
  });
  return [...new Set([...independent, ...centre.keys()])].slice(0, 3);
}

/**
 * @param {number[]} axes
 * @param {number} dimension
 * @returns {Projection}
 */
export function coordinateProjection(axes, dimension) {
  return axes.map((axis) => Array.from({ length: dimension }, (_, i) => Number(i === axis)));
}

/**
 * Along the three principal axes of the points, by power iteration from a random start. Symmetric
 * polytopes have many such triples, so each call may give another.
 * @param {Vector[]} points
 * @returns {Projection}
 */
export function widestProjection(points) {
  const [iterations, roundedLength] = [12, 12];
  const centre = centroid(points);
  const offsets = points.map((point) => minus(point, centre));
  /** @type {Vector[]} */
  const axes = [];
  while (axes.length < 3) {
    let axis = centre.map(() => Math.random() - 0.5);
    for (let step = 0; step < iterations; step++) {
      const pulled = offsets.map((offset) => times(offset, dot(offset, axis))).reduce(plus);
      const rest = reject(pulled, axes);
      axis = times(rest, norm(rest) > DEPENDENT ? 1 / norm(rest) : 0);
    }
    axes.push(axis);
  }
  return axes.map((axis) => times(axis, roundedLength).map(Math.round));
}

/** @type {(projection: Projection, point: Vector) => Vector} */
export const project = (projection, point) => projection.map((row) => dot(row, point));

/**
 * The direction upstairs that exposes all that lies over the face which `normal` exposes.
 * @param {Projection} projection
 * @param {Vector} normal
 */
export function pullBack(projection, normal) {
  return primitive(projection.map((row, i) => times(row, normal[i])).reduce(plus));
}
