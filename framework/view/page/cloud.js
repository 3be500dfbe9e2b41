// The splats of all of a scene's bodies on the graphics card. They are sorted together, far to near.
import {Table} from './gl.js';
import {writeAxes} from './skinning.js';

/** @typedef {import('./body.js').Body} Body */

/** @type {Record<string, number>} As the shader has them. */
const MANNERS = {full: 0, incremental: 0, rigid: 1, fixed: 2, given: 3, turns: 4};
const BINS = 65536;

export class Cloud {
  /** @param {WebGL2RenderingContext} gl @param {Body[]} bodies */
  constructor(gl, bodies) {
    this.gl = gl;
    this.count = 0;
    let frames = 1;
    this.parts = bodies.map(body => {
      const part = {body, splats: /** @type {SplatKeys} */ (body.keys.splats), first: this.count, frame: frames};
      this.count += body.keys.rest.length / 3;
      frames += body.frames.length / 12;
      return part;
    });
    const {count} = this, floats = [gl.RGBA32F, gl.RGBA, gl.FLOAT];
    this.terms = (1 + Math.max(...this.parts.map(part => part.splats.degree))) ** 2;
    this.tables = {
      shapes: new Table(gl, Float32Array, 4, floats, 4 * count),
      frames: new Table(gl, Float32Array, 4, floats, 3 * frames),
      harmonics: new Table(gl, Int16Array, 3, [gl.RGB16I, gl.RGB_INTEGER, gl.SHORT], this.terms * count),
      tints: new Table(gl, Uint8Array, 3, [gl.RGB8, gl.RGB, gl.UNSIGNED_BYTE], count),
      order: new Table(gl, Uint32Array, 1, [gl.R32UI, gl.RED_INTEGER, gl.UNSIGNED_INT], count),
    };
    this.isTinted = false;
    this.centers = new Float32Array(3 * count);
    this.depths = new Float32Array(count);
    /** The direction that they are sorted along, if they have not moved since. */
    this.sorted = '';
    this.parts.forEach(part => this.load(part));
    this.tables.frames.items.set([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]);
    this.tables.shapes.upload();
    this.tables.harmonics.upload();

    const corners = new Uint32Array(6 * count), halves = [0, 1, 2, 2, 1, 3];
    for (let k = 0; k < corners.length; k++) corners[k] = 4 * Math.floor(k / 6) + halves[k % 6];
    this.array = gl.createVertexArray();
    this.corners = gl.createBuffer();
    gl.bindVertexArray(this.array);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, this.corners);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, corners, gl.STATIC_DRAW);
  }

  /** @param {{body: Body, splats: SplatKeys, first: number, frame: number}} part */
  load({body, splats, first, frame}) {
    const {rest, frames} = body.keys, shapes = this.tables.shapes.items, width = 3 * (splats.degree + 1) ** 2;
    const manner = frames ? MANNERS[splats.covariance] + (splats.turns && splats.degree ? MANNERS.turns : 0) :
      MANNERS.given;
    this.centers.set(rest, 3 * first);
    for (let s = 0, at = 16 * first; 3 * s < rest.length; s++, at += 16) {
      const moves = s < splats.moving, own = frames && frames.follows ? frames.follows[s] : s;
      if (moves && !frames) shapes[at] = shapes[at + 5] = shapes[at + 10] = 1;
      else writeAxes(splats.rotations, splats.scales, s, shapes, at);
      for (let i = 0; i < 3; i++)
        shapes[at + 4 * i + 3] = !moves ? rest[3 * s + i] : frames ? rest[3 * s + i] - frames.origins[3 * own + i] : 0;
      shapes.set([moves ? frame + own : 0, splats.opacities[s], moves ? manner : MANNERS.fixed, splats.stretch],
        at + 12);
      this.tables.harmonics.items.set(splats.harmonics.subarray(width * s, width * (s + 1)),
        3 * this.terms * (first + s));
    }
  }

  /** Takes up the bodies' poses. */
  move() {
    for (const {body, first, frame} of this.parts) {
      this.tables.frames.items.set(body.frames, 12 * frame);
      this.centers.set(body.points, 3 * first);
    }
    this.tables.frames.upload();
    this.sorted = '';
  }

  /** @param {import('./tint.js').Tint} tint */
  paint(tint) {
    this.isTinted = tint.mode !== 'own';
    if (!this.isTinted) return;
    for (const {body, first} of this.parts) this.tables.tints.items.set(tint.colours(body) || [], 3 * first);
    this.tables.tints.upload();
  }

  /** @param {Vector} back towards the eye */
  sort(back) {
    if (this.sorted === back.join()) return;
    this.sorted = back.join();
    const {centers, depths, count} = this, order = this.tables.order.items, starts = new Uint32Array(BINS + 1);
    const [x, y, z] = back;
    let mean = 0, spread = 1e-30;
    for (let s = 0; s < count; s++)
      depths[s] = x * centers[3 * s] + y * centers[3 * s + 1] + z * centers[3 * s + 2];
    // The bins are finest about the bodies, so a far background does not coarsen them.
    for (const {body, first} of this.parts) {
      mean += depths[first + (body.count >> 1)] / this.parts.length;
      spread = Math.max(spread, body.keys.size);
    }
    for (let s = 0; s < count; s++) {
      const depth = depths[s] - mean;
      depths[s] = Math.floor((BINS - 1) * (0.5 + 0.5 * depth / (spread + Math.abs(depth)))) || 0;
      starts[depths[s] + 1]++;
    }
    for (let bin = 0; bin < BINS; bin++) starts[bin + 1] += starts[bin];
    for (let s = 0; s < count; s++) order[starts[depths[s]]++] = s;
    this.tables.order.upload();
  }

  get uniforms() {
    const textures = Object.entries(this.tables).map(([name, table]) => [name, table.texture]);
    return {...Object.fromEntries(textures), terms: this.terms, isTinted: this.isTinted};
  }

  /** @param {boolean} asPoints */
  draw(asPoints) {
    const {gl} = this;
    gl.bindVertexArray(this.array);
    if (asPoints) gl.drawArrays(gl.POINTS, 0, this.count);
    else gl.drawElements(gl.TRIANGLES, 6 * this.count, gl.UNSIGNED_INT, 0);
  }

  dispose() {
    Object.values(this.tables).forEach(table => this.gl.deleteTexture(table.texture));
    this.gl.deleteBuffer(this.corners);
    this.gl.deleteVertexArray(this.array);
  }
}
