// Vectors as arrays of three, and 4 x 4 matrices by columns.

/** @type {(a: Vector, s: number, b: Vector) => Vector} a + s b */
export const step = (a, s, b) => [a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]];
/** @type {(a: Vector, b: Vector) => Vector} */
export const minus = (a, b) => step(a, -1, b);
/** @type {(s: number, a: Vector) => Vector} */
export const scale = (s, a) => step([0, 0, 0], s, a);
/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const between = (a, b, share) => step(a, share, minus(b, a));
/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) =>
  [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: Vector, b: Vector) => number} */
export const distance = (a, b) => Math.hypot(...minus(a, b));
/** @type {(a: Vector) => Vector} */
export const unit = a => scale(1 / (Math.hypot(...a) || 1), a);
/** @type {(x: number, low: number, high: number) => number} */
export const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
/** @type {(points: ArrayLike<number>, index: number) => Vector} */
export const pointOf = (points, index) => [points[3 * index], points[3 * index + 1], points[3 * index + 2]];

/** @type {(a: Vector) => Vector} Some unit vector at right angles to it. */
export const across = a => unit(cross(a, Math.abs(a[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));

/** @type {(a: Vector, axis: Vector, angle: number) => Vector} About a unit axis. */
export const turn = (a, axis, angle) =>
  step(step(scale(Math.cos(angle), a), Math.sin(angle), cross(axis, a)),
    (1 - Math.cos(angle)) * dot(axis, a), axis);

/** @type {(x: Vector, y: Vector, z: Vector, origin: Vector) => Matrix} */
export const affine = (x, y, z, origin) => [...x, 0, ...y, 0, ...z, 0, ...origin, 1];

export const IDENTITY = affine([1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]);

/** @type {(m: Matrix, j: number) => Vector} */
export const column = (m, j) => [m[4 * j], m[4 * j + 1], m[4 * j + 2]];

/** @type {(m: Matrix, a: Vector) => Vector} An affine map of a point. */
export const place = (m, a) => a.reduce((sum, x, j) => step(sum, x, column(m, j)), column(m, 3));

/** @type {(a: Matrix, b: Matrix) => Matrix} */
export const product = (a, b) => Array.from({length: 16}, (_, k) =>
  [0, 1, 2, 3].reduce((sum, j) => sum + a[4 * j + k % 4] * b[k - k % 4 + j], 0));

/** @type {(m: Matrix) => Matrix} The inverse of a map that only turns, moves and scales evenly. */
export function undo(m) {
  const square = dot(column(m, 0), column(m, 0));
  const [x, y, z] = [0, 1, 2].map(i => scale(1 / square, [m[i], m[4 + i], m[8 + i]]));
  return affine(x, y, z, scale(-1, place(affine(x, y, z, [0, 0, 0]), column(m, 3))));
}

/** @type {(position: Vector, back: Vector, up: Vector) => Matrix} From an eye's axes to the scene's. */
export function standpoint(position, back, up) {
  const right = Math.abs(dot(up, back)) < 0.99999 ? unit(cross(up, back)) : across(back);
  return affine(right, cross(back, right), back, position);
}

/** @type {(slope: number, aspect: number, near: number, far: number) => Matrix} */
export const perspective = (slope, aspect, near, far) => [
  1 / (slope * aspect), 0, 0, 0, 0, 1 / slope, 0, 0,
  0, 0, (near + far) / (near - far), -1, 0, 0, 2 * near * far / (near - far), 0];
