// One scene, at its latest frame, ready to draw.
import {IDENTITY, affine, distance, dot, minus, scale} from './algebra.js';
import {Body} from './body.js';
import {Cloud} from './cloud.js';
import {Solid} from './solids.js';

/** @type {(rows: number[]) => Matrix} */
function fromRows(rows) {
  const [x, y, z, origin] = [0, 1, 2, 3].map(j => [rows[j], rows[4 + j], rows[8 + j]]);
  return affine(x, y, z, origin);
}

export class Pane {
  /** @param {WebGL2RenderingContext} gl @param {ScenePacket} scene */
  constructor(gl, scene) {
    this.scene = scene;
    this.diagonal = distance(scene.low, scene.high);
    this.bodies = scene.bodies.map(keys => new Body(keys));
    this.solids = this.bodies.filter(body => !body.keys.splats).map(body => ({body, solid: new Solid(gl, body.keys)}));
    const captures = this.bodies.filter(body => body.keys.splats);
    this.cloud = captures.length ? new Cloud(gl, captures) : null;
    /** One without a `model` is not there at present. */
    this.fittings = scene.fittings.map(keys =>
      ({keys, solid: keys.plane ? null : new Solid(gl, keys), model: /** @type {Matrix | null} */ (IDENTITY)}));
    /** @type {FramePacket | null} */
    this.frame = null;
    /** What it was last painted by. */
    this.painted = '';
    this.sunk = 0;
  }

  /** @param {FramePacket} frame */
  show(frame) {
    this.frame = frame;
    this.bodies.forEach((body, b) => body.move(frame.bodies[b]));
    for (const {body, solid} of this.solids) solid.move(body.points, body.born);
    if (this.cloud) this.cloud.move();
    for (const fitting of this.fittings) {
      const {obstacle} = fitting.keys, rows = obstacle === undefined ? undefined : frame.obstacles[obstacle];
      fitting.model = rows === undefined ? this.sink(fitting.keys) : rows && fromRows(rows);
    }
    if (frame.bodies.some(pose => pose.strain) && !this.painted.startsWith('own')) this.painted = '';
  }

  /** @type {(keys: FittingKeys) => Matrix} A floor that is only there to catch shadows gives way to the bodies. */
  sink({plane}) {
    if (!plane) return IDENTITY;
    const {low, high} = this.bounds, {normal, point} = plane;
    const lowest = dot(minus(normal.map((n, i) => (n > 0 ? low : high)[i]), point), normal);
    this.sunk = this.frame && this.frame.time > 0 ? Math.min(this.sunk, lowest - 0.01 * this.diagonal) : 0;
    return affine([1, 0, 0], [0, 1, 0], [0, 0, 1], scale(this.sunk, normal));
  }

  /** @param {import('./tint.js').Tint} tint */
  paint(tint) {
    const choice = [tint.mode, tint.column, tint.top].join();
    if (choice === this.painted) return;
    this.painted = choice;
    for (const {body, solid} of this.solids) solid.paint(tint.colours(body));
    if (this.cloud) this.cloud.paint(tint);
  }

  /** The box about its bodies. */
  get bounds() {
    const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
    this.bodies.forEach(body => body.enclose(low, high));
    return Number.isFinite(distance(low, high)) ? {low, high} : this.scene;
  }

  dispose() {
    for (const {solid} of [...this.solids, ...this.fittings]) if (solid) solid.dispose();
    if (this.cloud) this.cloud.dispose();
  }
}
