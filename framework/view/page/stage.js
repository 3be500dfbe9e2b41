// The canvas, and what a live scene and a replay share: the camera, the colours, and panes in a grid.
import {between, distance} from './algebra.js';
import {Camera} from './camera.js';
import {Painter} from './painter.js';
import {element, input, watchKeys, write} from './panel.js';
import {watchPointers} from './pointer.js';
import {Tint, weightCount} from './tint.js';

/** @typedef {import('./pane.js').Pane} Pane */

export class Stage {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const gl = canvas.getContext('webgl2', {alpha: false});
    if (!gl) throw new Error('This browser has no WebGL 2, which the viewer needs.');
    this.gl = gl;
    this.canvas = canvas;
    this.painter = new Painter(gl);
    this.camera = new Camera();
    this.tint = new Tint();
    /** @type {(Pane | null)[]} One that is null has yet to come. */
    this.panes = [];
    this.isStale = true;
    /** Called when the camera, the colours or the canvas's size have changed. */
    this.onChange = () => {};
    /** @type {import('./pointer.js').Listener['grab']} */
    this.grab = () => null;
    this.listen();
  }

  change() {
    this.isStale = true;
    this.onChange();
  }

  listen() {
    const {canvas, camera} = this;
    /** @type {(act: (scene: ScenePacket, viewport: number[], pane: Pane) => void) => void} */
    const steer = act => {
      const pane = this.panes.find(Boolean);
      if (pane) act(this.framing(pane), this.viewport(0), pane);
      this.change();
    };
    watchPointers(canvas, {
      grab: (x, y, slack) => this.grab(x, y, slack),
      orbit: (right, up) => steer(() => camera.orbit(right / canvas.height, up / canvas.height)),
      pan: (right, up) => steer((scene, port) => camera.pan(scene, port, right / port[3], up / port[3])),
      retreat: factor => steer(() => camera.retreat(factor)),
    });
    const find = () => steer((scene, _, {bounds}) => camera.find(scene, bounds.low, bounds.high));
    element('find').onclick = find;
    watchKeys({f: find});
    element('tint').onchange = element('column').oninput = () => this.chooseTint();
    new ResizeObserver(() => this.change()).observe(canvas);
  }

  chooseTint() {
    this.tint.choose(input('tint').value, Math.max(Math.round(input('column').valueAsNumber) || 0, 0));
    this.change();
  }

  /** @param {(Pane | null)[]} panes */
  setPanes(panes) {
    this.panes = panes;
    const bodies = panes.flatMap(pane => pane ? pane.bodies : []), most = Math.max(0, ...bodies.map(weightCount));
    const {options} = /** @type {HTMLSelectElement} */ (element('tint'));
    options[1].disabled = most === 0;
    options[3].disabled = !bodies.some(body => body.keys.yields);
    input('column').max = String(most - 1);
    this.isStale = true;
  }

  /** As many as make the panes nearest to 4 by 3. */
  get columns() {
    const count = this.panes.length, {clientWidth, clientHeight} = this.canvas;
    const height = (/** @type {number} */ columns) =>
      Math.min(0.75 * clientWidth / columns, clientHeight / Math.ceil(count / columns));
    let best = 1;
    for (let columns = 2; columns <= count; columns++) best = height(columns) > height(best) ? columns : best;
    return best;
  }

  /** @type {(index: number) => number[]} */
  viewport(index) {
    const {columns} = this, rows = Math.ceil(this.panes.length / columns) || 1;
    const width = this.canvas.width / columns, height = this.canvas.height / rows;
    return [index % columns * width, (rows - 1 - Math.floor(index / columns)) * height, width, height].map(Math.round);
  }

  /** @type {(pane: Pane) => ScenePacket} Runs of about the same scene get the widest of their cameras. */
  framing(pane) {
    const middleOf = (/** @type {Pane} */ {scene}) => between(scene.low, scene.high, 0.5);
    return this.panes.reduce((/** @type {Pane} */ best, other) =>
      other && other.diagonal > best.diagonal && other.diagonal < 2.5 * pane.diagonal &&
      distance(middleOf(other), middleOf(pane)) < other.diagonal / 2 ? other : best, pane).scene;
  }

  /** @type {(pane: Pane) => Eye & {target: Vector}} */
  eye(pane) {
    return this.camera.eye(this.framing(pane), this.viewport(this.panes.indexOf(pane)));
  }

  /** Brings the colours and their legend up to the panes' frames. */
  paint() {
    const {tint} = this, panes = this.panes.flatMap(pane => pane ? [pane] : []);
    panes.forEach(pane => pane.bodies.forEach(body => tint.allowFor(body)));
    panes.forEach(pane => pane.paint(tint));
    const {ramp, low, high} = tint.legend;
    element('legend').hidden = tint.mode === 'own';
    element('column-row').hidden = tint.mode !== 'weight';
    element('ramp').style.background = ramp;
    write('low', low);
    write('high', high);
  }

  fit() {
    const {canvas} = this, density = Math.min(devicePixelRatio, 2);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(side => Math.round(density * side) || 1);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
  }

  /** @param {Parameters<Painter['draw']>[2]} how Does nothing unless something has changed. */
  draw(how) {
    if (!this.isStale) return;
    this.isStale = false;
    this.fit();
    this.paint();
    this.gl.bindFramebuffer(this.gl.FRAMEBUFFER, null);
    this.painter.clear([0, 0, this.canvas.width, this.canvas.height], [1, 1, 1]);
    for (const pane of this.panes) if (pane && pane.frame) this.painter.draw(pane, [this.eye(pane)], how);
  }
}
