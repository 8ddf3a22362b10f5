// Arithmetic on vectors. It is exact on the small integers of a lattice polytope.

/** @import {Direction, Vector} from "../types.js" */

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

/** @type {(a: Vector, b: Vector) => Vector} */
export const minus = (a, b) => a.map((entry, i) => entry - b[i]);

/** @type {(a: Vector, b: Vector) => Vector} */
export const plus = (a, b) => a.map((entry, i) => entry + b[i]);

/** @type {(a: Vector, factor: number) => Vector} */
export const times = (a, factor) => a.map((entry) => entry * factor);

/** @type {(a: Vector) => number} */
export const norm = (a) => Math.hypot(...a);

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(points: Vector[]) => Vector} */
export const centroid = (points) => times(points.reduce(plus), 1 / points.length);

/** @type {(values: number[]) => number} */
export const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** @type {(a: number, b: number) => number} */
const gcd = (a, b) => (b ? gcd(b, a % b) : Math.abs(a));

/**
 * The shortest integer vector in the same direction. Adding 0 turns -0 into 0.
 * @param {Vector} vector
 */
export function primitive(vector) {
  const divisor = vector.reduce(gcd, 0) || 1;
  return vector.map((entry) => entry / divisor + 0);
}

/**
 * A positive multiple of an exact direction that has integer entries.
 * @param {Direction} direction
 */
function clearDenominators(direction) {
  const fractions = direction.map((entry) => entry.split("/").map(BigInt));
  const denominators = new Set(fractions.map(([, below = 1n]) => below));
  const common = [...denominators].reduce((a, b) => a * b, 1n);
  return fractions.map(([above, below = 1n]) => (above * common) / below);
}

/**
 * The points on which the direction is largest, however long its entries are.
 * @param {Vector[]} points
 * @param {Direction} direction
 */
export function exposedPoints(points, direction) {
  const weights = clearDenominators(direction);
  const heights = points.map((point) =>
    point.reduce((sum, entry, i) => sum + BigInt(entry) * weights[i], 0n),
  );
  const top = heights.reduce((a, b) => (a > b ? a : b));
  return points.filter((_, i) => heights[i] === top);
}

/**
 * The angle of a plane direction, whose entries may be beyond the range of doubles; NaN for zero.
 * @param {Direction} direction
 */
export function angleOf(direction) {
  const [x, y] = clearDenominators(direction);
  const size = (x < 0n ? -x : x) + (y < 0n ? -y : y);
  return size ? Math.atan2(Number((y << 60n) / size), Number((x << 60n) / size)) : NaN;
}

/**
 * The shortest integer direction that is within `tolerance` of an angle.
 * @param {number} angle
 * @param {number} tolerance
 */
export function directionNear(angle, tolerance) {
  const unit = [Math.cos(angle), Math.sin(angle)];
  for (let length = 1; ; length++) {
    const candidate = times(unit, length).map(Math.round);
    if (dot(candidate, unit) >= norm(candidate) * Math.cos(tolerance)) return primitive(candidate);
  }
}
