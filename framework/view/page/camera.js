// An orbiting camera. It is kept as a change from a scene's own, so runs side by side can share it.
import {between, clamp, column, cross, distance, dot, minus, perspective, place, scale, standpoint, step, turn, undo,
  unit} from './algebra.js';

const STEEPEST = 1.56;

/** @type {(scene: ScenePacket, axes: Matrix, aspect: number) => number} From where all the focus shows. */
function fittingDistance({low, high, camera, times}, axes, aspect) {
  // Where live bodies will go is only a guess.
  const margin = times ? 1.08 : 1.35;
  let most = 0;
  for (let k = 0; k < 8; k++) {
    const corner = minus(high, low).map((side, i) => (k >> i & 1 ? 0.5 : -0.5) * side);
    const [x, y, z] = [0, 1, 2].map(j => dot(corner, column(axes, j)));
    most = Math.max(most, z + margin * Math.max(Math.abs(x) / aspect, Math.abs(y)) / camera.slope);
  }
  return most;
}

export class Camera {
  constructor() {
    this.azimuth = 0;
    this.elevation = 0;
    this.zoom = 1;
    /** In diagonals of the scene. */
    this.shift = [0, 0, 0];
  }

  /** @type {(scene: ScenePacket) => Vector} */
  static home(scene) {
    return scene.camera.placed ? scene.camera.target : between(scene.low, scene.high, 0.5);
  }

  /** @type {(scene: ScenePacket, viewport: number[]) => Eye & {target: Vector}} */
  eye(scene, viewport) {
    const {camera, up} = scene, aspect = viewport[2] / viewport[3], diagonal = distance(scene.low, scene.high);
    const first = standpoint([0, 0, 0], unit(minus(camera.position, camera.target)), up);
    const own = Math.asin(clamp(dot(column(first, 2), up), -1, 1));
    const elevation = clamp(own + this.elevation, -STEEPEST, STEEPEST);
    this.elevation = elevation - own;
    const level = turn(cross(column(first, 0), up), up, this.azimuth);
    const back = step(scale(Math.cos(elevation), level), Math.sin(elevation), up);
    const away = this.zoom *
      (camera.placed ? distance(camera.position, camera.target) : fittingDistance(scene, first, aspect));
    const target = step(Camera.home(scene), diagonal, this.shift), position = step(target, away, back);
    return {position, target, viewport, view: undo(standpoint(position, back, up)),
      projection: perspective(camera.slope, aspect, 0.02 * away, 100 * (away + diagonal))};
  }

  /** @type {(right: number, up: number) => void} By shares of the picture's height. */
  orbit(right, up) {
    this.azimuth -= 3.5 * right;
    this.elevation -= 3.5 * up;
  }

  /** @type {(scene: ScenePacket, viewport: number[], right: number, up: number) => void} The same. */
  pan(scene, viewport, right, up) {
    const eye = this.eye(scene, viewport), axes = undo(eye.view);
    const height = 2 * scene.camera.slope * distance(eye.position, eye.target) / distance(scene.low, scene.high);
    this.shift = step(step(this.shift, -right * height, column(axes, 0)), -up * height, column(axes, 1));
  }

  /** @param {number} factor */
  retreat(factor) {
    this.zoom = clamp(this.zoom * factor, 1e-3, 1e3);
  }

  /** @type {(scene: ScenePacket, low: Vector, high: Vector) => void} */
  find(scene, low, high) {
    const diagonal = distance(scene.low, scene.high);
    this.shift = scale(1 / diagonal, minus(between(low, high, 0.5), Camera.home(scene)));
    this.zoom = clamp(1.1 * distance(low, high) / diagonal, 1e-3, 1e3);
  }
}

/** @type {(eye: Eye, x: number, y: number) => Ray} Through a pixel of the canvas, counted from the bottom. */
export function rayThrough({view, projection, position, viewport}, x, y) {
  const local = [(2 * (x - viewport[0]) / viewport[2] - 1) / projection[0],
    (2 * (y - viewport[1]) / viewport[3] - 1) / projection[5], -1];
  return {origin: position, direction: unit(minus(place(undo(view), local), position))};
}
