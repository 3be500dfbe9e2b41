// One body: where its points are now, however its motion travels.
import {follow, moveFrames, skin, writeAxes} from './skinning.js';

export class Body {
  /** @param {BodyKeys} keys */
  constructor(keys) {
    this.keys = keys;
    /** Of the points that move. Some particles may not be born yet. */
    this.count = keys.splats ? keys.splats.moving : keys.rest.length / 3;
    this.born = this.count;
    this.points = keys.rest.slice(0, 3 * this.count);
    /** Splats that the program poses each have a frame, whose F is their axes. */
    this.frames = new Float32Array(keys.frames ? 4 * keys.frames.origins.length : keys.splats ? 12 * this.count : 0);
    /** @type {Pose} */
    this.pose = {};
  }

  /** @param {Pose} pose */
  move(pose) {
    const {keys, points, frames} = this;
    this.pose = pose;
    if (pose.q && keys.skin) skin(keys.rest, keys.skin, pose.q, points);
    if (pose.q && keys.frames) {
      moveFrames(keys.frames, pose.q, frames);
      follow(keys.rest, keys.frames, frames, points);
    }
    if (pose.points) {
      points.set(pose.points);
      this.born = pose.points.length / 3;
    }
    if (pose.scales && pose.rotations) this.shape(pose.scales, pose.rotations);
  }

  /** @type {(codes: Uint8Array, rotations: Int8Array) => void} */
  shape(codes, rotations) {
    const lengths = Float32Array.from({length: 256}, (_, code) => this.keys.size * 2 ** ((code - 200) / 8));
    const scales = new Float32Array(codes.length);
    for (let k = 0; k < codes.length; k++) scales[k] = lengths[codes[k]];
    for (let s = 0; s < this.count; s++) {
      writeAxes(rotations, scales, s, this.frames, 12 * s);
      for (let i = 0; i < 3; i++) this.frames[12 * s + 4 * i + 3] = this.points[3 * s + i];
    }
  }

  /** @type {(low: Vector, high: Vector) => void} Widens a box to hold it, or very nearly. */
  enclose(low, high) {
    const stride = 3 * Math.ceil(this.born / 4000);
    for (let k = 0; k < 3 * this.born; k += stride)
      for (let i = 0; i < 3; i++) {
        low[i] = Math.min(low[i], this.points[k + i]);
        high[i] = Math.max(high[i], this.points[k + i]);
      }
  }
}
