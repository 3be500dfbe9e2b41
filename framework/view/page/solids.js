// Triangles, or a ball at each point, on the graphics card.
import {cross, dot, minus, pointOf} from './algebra.js';

/** @typedef {WebGL2RenderingContext} GL */

const POSITION = 0, NORMAL = 1, PAINT = 2;
const CREASE = 0.82; // the cosine from a vertex's normal to a face's

/** @type {(points: Float32Array, triangles: Uint32Array, normals: Float32Array) => Float32Array} By area. */
function findNormals(points, triangles, normals) {
  normals.fill(0);
  for (let t = 0; t < triangles.length; t += 3) {
    const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
    for (let i = 0, j = 1, k = 2; i < 3; i++, j = k, k = (k + 1) % 3) {
      const part = (points[b + j] - points[a + j]) * (points[c + k] - points[a + k]) -
        (points[b + k] - points[a + k]) * (points[c + j] - points[a + j]);
      normals[a + i] += part;
      normals[b + i] += part;
      normals[c + i] += part;
    }
  }
  for (let v = 0; v < normals.length; v += 3) {
    const length = Math.sqrt(normals[v] ** 2 + normals[v + 1] ** 2 + normals[v + 2] ** 2) || 1;
    for (let i = 0; i < 3; i++) normals[v + i] /= length;
  }
  return normals;
}

/** @type {(keys: SurfaceKeys) => number[]} The vertices on sharp edges, which are shaded as their faces. */
function findCreases({rest, triangles}) {
  const normals = findNormals(rest, triangles, new Float32Array(rest.length)), creases = new Set();
  for (let t = 0; t < triangles.length; t += 3) {
    const corners = [...triangles.subarray(t, t + 3)], [a, b, c] = corners.map(v => pointOf(rest, v));
    const face = cross(minus(b, a), minus(c, a));
    for (const v of corners) if (dot(face, pointOf(normals, v)) < CREASE * Math.hypot(...face)) creases.add(v);
  }
  return [...creases];
}

export class Solid {
  /** @param {GL} gl @param {SurfaceKeys} keys */
  constructor(gl, keys) {
    this.gl = gl;
    this.keys = keys;
    this.count = 0;
    this.normals = new Float32Array(keys.triangles.length ? keys.rest.length : 0);
    this.creases = findCreases(keys);
    this.array = gl.createVertexArray();
    this.buffers = Array.from({length: 4}, () => gl.createBuffer());
    gl.bindVertexArray(this.array);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, this.buffers[3]);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, keys.triangles, gl.STATIC_DRAW);
    this.move(keys.rest, keys.rest.length / 3);
    this.paint(undefined);
  }

  get isBalls() {
    return this.keys.triangles.length === 0;
  }

  /** @type {(attribute: number, items: Float32Array | Uint8Array) => void} */
  fill(attribute, items) {
    const {gl} = this;
    gl.bindVertexArray(this.array);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffers[attribute]);
    gl.bufferData(gl.ARRAY_BUFFER, items, gl.DYNAMIC_DRAW);
    gl.enableVertexAttribArray(attribute);
    gl.vertexAttribPointer(attribute, 3, attribute === PAINT ? gl.UNSIGNED_BYTE : gl.FLOAT, attribute === PAINT, 0, 0);
  }

  /** @type {(points: Float32Array, count: number) => void} */
  move(points, count) {
    this.count = count;
    this.fill(POSITION, points);
    if (this.isBalls) return;
    findNormals(points, this.keys.triangles, this.normals);
    for (const v of this.creases) this.normals.fill(0, 3 * v, 3 * v + 3);
    this.fill(NORMAL, this.normals);
  }

  /** @param {Uint8Array | undefined} colours in place of its own */
  paint(colours) {
    const chosen = colours || this.keys.colours;
    this.gl.bindVertexArray(this.array);
    if (chosen) this.fill(PAINT, chosen);
    else this.gl.disableVertexAttribArray(PAINT);
  }

  /** @param {Vector} colour where its points have none */
  draw(colour = this.keys.colour) {
    const {gl} = this;
    gl.bindVertexArray(this.array);
    gl.vertexAttrib3fv(PAINT, colour);
    if (this.isBalls) gl.drawArrays(gl.POINTS, 0, this.count);
    else gl.drawElements(gl.TRIANGLES, this.keys.triangles.length, gl.UNSIGNED_INT, 0);
  }

  dispose() {
    this.buffers.forEach(buffer => this.gl.deleteBuffer(buffer));
    this.gl.deleteVertexArray(this.array);
  }
}
