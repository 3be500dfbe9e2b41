// Draws a pane for one eye or two: the sun's shadow map, what is opaque, the splats, and markers.
import {IDENTITY, across, affine, between, clamp, column, cross, distance, dot, minus, product, standpoint, step,
  undo, unit} from './algebra.js';
import {Program, createTexture} from './gl.js';
import {SHADERS} from './shaders.js';
import {Solid} from './solids.js';

/** @typedef {import('./pane.js').Pane} Pane */
/** @typedef {Record<string, any>} Uniforms */

const SHADOW_TEXELS = 1024;
const PLANE_REACH = 3; // in diagonals of the scene

/** @type {(scene: ScenePacket) => Vector} Over the left shoulder of the scene's own camera. */
function sunOf({camera, up}) {
  const right = column(standpoint(up, unit(minus(camera.position, camera.target)), up), 0);
  return unit(step(step(up, -0.45, right), 0.4, cross(right, up)));
}

export class Painter {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    /** @type {Record<string, Program>} */
    this.programs = {};
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    this.picture = createTexture(gl, gl.LINEAR);
    this.shadow = createTexture(gl, gl.LINEAR);
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.DEPTH_COMPONENT24, SHADOW_TEXELS, SHADOW_TEXELS);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
    this.shadowBuffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.shadowBuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, this.shadow, 0);
    gl.drawBuffers([gl.NONE]);
    this.ball = new Solid(gl, {rest: new Float32Array(3), triangles: new Uint32Array(), colour: [], radius: 0});
  }

  /** @type {(name: keyof typeof SHADERS, uniforms: Uniforms) => void} */
  use(name, uniforms) {
    if (!this.programs[name]) this.programs[name] = new Program(this.gl, SHADERS[name]);
    this.programs[name].use(uniforms);
  }

  /** @type {(pane: Pane, uniforms: Uniforms, isShadow: boolean) => void} */
  drawSolids(pane, uniforms, isShadow) {
    for (const {solid, model} of [...pane.solids.map(own => ({...own, model: IDENTITY})), ...pane.fittings]) {
      if (!solid || !model) continue;
      this.use(isShadow ? 'solidShadow' : solid.isBalls ? 'balls' : 'surface',
        {...uniforms, model, radius: solid.keys.radius * (isShadow ? 0.8 : 1)});
      solid.draw();
    }
  }

  /** @type {(pane: Pane) => Uniforms} Returns all that the other passes need to know of the light. */
  castShadows(pane) {
    const {gl} = this, {scene, diagonal} = pane, {low, high} = pane.bounds, sun = sunOf(scene);
    const radius = clamp(0.55 * distance(low, high), 0.7 * diagonal, 4 * diagonal);
    const view = undo(standpoint(between(low, high, 0.5), sun, scene.up));
    const projection = affine([1 / radius, 0, 0], [0, 1 / radius, 0], [0, 0, -0.25 / radius], [0, 0, 0]);
    const uniforms = {view, projection, pixels: [SHADOW_TEXELS, SHADOW_TEXELS], sun, up: scene.up,
      headlight: scene.headlight, background: scene.background, shadow: this.shadow,
      toShadow: product(projection, view), texel: 2 * radius / SHADOW_TEXELS};
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.shadowBuffer);
    this.clear([0, 0, SHADOW_TEXELS, SHADOW_TEXELS], scene.background);
    if (scene.headlight) return uniforms;
    this.drawSolids(pane, uniforms, true);
    if (pane.cloud) {
      this.use('splatShadow', {...uniforms, ...pane.cloud.uniforms});
      pane.cloud.draw(true);
    }
    return uniforms;
  }

  /** @type {(viewport: number[], colour: Vector) => void} */
  clear([x, y, width, height], [red, green, blue]) {
    const {gl} = this;
    gl.viewport(x, y, width, height);
    gl.scissor(x, y, width, height);
    gl.enable(gl.SCISSOR_TEST);
    gl.enable(gl.DEPTH_TEST);
    gl.clearColor(red, green, blue, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /** @type {(pane: Pane, uniforms: Uniforms) => void} Each is seen only from the side of its normal. */
  drawPlanes(pane, uniforms) {
    const {gl} = this;
    gl.bindVertexArray(null);
    for (const {keys: {plane, colour}, model: pose} of pane.fittings) {
      if (!plane || !pose) continue;
      const x = across(plane.normal);
      const model = product(pose, affine(x, plane.normal, cross(x, plane.normal), plane.point));
      if (dot(minus(uniforms.eye, column(model, 3)), column(model, 1)) <= 0) continue;
      this.use('plane', {...uniforms, model, paint: colour, checker: plane.checker,
        reach: PLANE_REACH * pane.diagonal, middle: between(pane.scene.low, pane.scene.high, 0.5)});
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    }
  }

  /** @type {(cloud: import('./cloud.js').Cloud, uniforms: Uniforms) => void} */
  drawCloud(cloud, uniforms) {
    const {gl} = this;
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthMask(false);
    this.use('splats', {...uniforms, ...cloud.uniforms});
    cloud.draw(false);
    gl.depthMask(true);
    gl.disable(gl.BLEND);
  }

  /** @type {(markers: Marker[], uniforms: Uniforms) => void} They show through everything. */
  drawMarkers(markers, uniforms) {
    this.gl.disable(this.gl.DEPTH_TEST);
    for (const {at, colour, radius} of markers) {
      this.use('balls', {...uniforms, radius, headlight: true, model: affine([1, 0, 0], [0, 1, 0], [0, 0, 1], at)});
      this.ball.draw(colour);
    }
  }

  /** @param {ImageBitmap} picture that the program has drawn */
  keep(picture) {
    const {gl} = this;
    gl.bindTexture(gl.TEXTURE_2D, this.picture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, picture);
  }

  /**
   * @param {Pane} pane
   * @param {Eye[]} eyes
   * @param {{markers?: Marker[], target?: WebGLFramebuffer | null, isStreamed?: boolean}} how
   */
  draw(pane, eyes, {markers = [], target = null, isStreamed = false}) {
    const {gl} = this, light = this.castShadows(pane);
    if (pane.cloud) pane.cloud.sort(unit(column(undo(eyes[0].view), 2)));
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    for (const {view, projection, position, viewport} of eyes) {
      const uniforms = {...light, view, projection, eye: position, pixels: viewport.slice(2)};
      this.clear(viewport, pane.scene.background);
      if (isStreamed) {
        gl.bindVertexArray(null);
        this.use('picture', {...uniforms, picture: this.picture});
        gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
      } else {
        this.drawPlanes(pane, uniforms);
        this.drawSolids(pane, uniforms, false);
        if (pane.cloud) this.drawCloud(pane.cloud, uniforms);
      }
      this.drawMarkers(markers, uniforms);
    }
  }
}
