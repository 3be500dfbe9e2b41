// What a pointer or a controller is on.
import {cross, distance, dot, minus, pointOf, step} from './algebra.js';

/** @typedef {import('./body.js').Body} Body */
/**
 * A piece of material: one of a body's points, and what lies a little from it.
 * @typedef {{body: number, index: number, rest: Vector, at: Vector, away: number}} Hit
 */

/** @type {(body: Body, ray: Ray) => Omit<Hit, 'body'> | null} By Moller and Trumbore (1997). */
function pierce({keys: {triangles, rest}, points}, {origin, direction}) {
  let best = null;
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [0, 1, 2].map(k => pointOf(points, triangles[t + k]));
    const ab = minus(b, a), ac = minus(c, a), offset = minus(origin, a), side = cross(direction, ac);
    const size = dot(ab, side), u = dot(offset, side) / size;
    if (!(u >= 0 && u <= 1)) continue;
    const normal = cross(offset, ab), v = dot(direction, normal) / size, away = dot(ac, normal) / size;
    if (v < 0 || u + v > 1 || away <= 0 || (best && best.away <= away)) continue;
    const shares = [1 - u - v, u, v];
    best = {index: triangles[t + shares.indexOf(Math.max(...shares))], at: step(origin, away, direction), away,
      rest: shares.reduce((sum, share, k) => step(sum, share, pointOf(rest, triangles[t + k])), [0, 0, 0])};
  }
  return best;
}

/** @type {(body: Body, index: number, away: number) => Omit<Hit, 'body'>} */
const hitAt = (body, index, away) =>
  ({index, away, rest: pointOf(body.keys.rest, index), at: pointOf(body.points, index)});

/**
 * The first point near the ray. Faint splats count only once they add up to half opaque.
 * @type {(body: Body, ray: Ray, slack: number) => Omit<Hit, 'body'> | null}
 */
function graze(body, {origin, direction: [dx, dy, dz]}, slack) {
  const {points, keys: {splats, radius}} = body, near = [];
  for (let p = 0; p < body.born; p++) {
    const x = points[3 * p] - origin[0], y = points[3 * p + 1] - origin[1], z = points[3 * p + 2] - origin[2];
    const away = x * dx + y * dy + z * dz;
    const own = splats ? Math.max(splats.scales[3 * p], splats.scales[3 * p + 1], splats.scales[3 * p + 2]) : radius;
    if (away > 0 && x * x + y * y + z * z - away * away < (own + slack * away) ** 2) near.push({p, away});
  }
  let cover = 0;
  for (const {p, away} of near.sort((a, b) => a.away - b.away))
    if ((cover += splats ? splats.opacities[p] : 1) >= 0.5) return hitAt(body, p, away);
  return null;
}

/** @type {(bodies: Body[], find: (body: Body) => Omit<Hit, 'body'> | null) => Hit | null} */
const nearest = (bodies, find) => bodies.reduce((/** @type {Hit | null} */ best, body, b) => {
  const hit = find(body);
  return hit && !(best && best.away <= hit.away) ? {...hit, body: b} : best;
}, null);

/** @type {(bodies: Body[], ray: Ray, slack: number) => Hit | null} It may miss by the angle `slack`. */
export function pickAlong(bodies, ray, slack) {
  const isMesh = (/** @type {Body} */ {keys}) => !keys.splats && keys.triangles.length > 0;
  return nearest(bodies, body => isMesh(body) ? pierce(body, ray) : graze(body, ray, slack)) ||
    nearest(bodies, body => isMesh(body) ? graze(body, ray, slack) : null);
}

/** @type {(bodies: Body[], point: Vector, reach: number) => Hit | null} */
export const pickNear = (bodies, point, reach) => nearest(bodies, body => {
  let index = -1, least = reach;
  for (let p = 0; p < body.born; p++) {
    const away = distance(pointOf(body.points, p), point);
    if (away < least) [index, least] = [p, away];
  }
  return index < 0 ? null : hitAt(body, index, least);
});
