// WebXR. The scene stands before the viewer at the size of a table's load. A controller's trigger grabs
// what it touches or points at; its grip pins what it holds, or takes out the pin that it points at.
import {IDENTITY, affine, between, column, cross, minus, place, product, scale, standpoint, step, undo, unit}
  from './algebra.js';
import {dottedLine, markerRadius} from './markers.js';
import {element, notify} from './panel.js';
import {pickAlong, pickNear} from './pick.js';

/** @typedef {import('./live.js').Live} Live */
/** @typedef {import('./pane.js').Pane} Pane */

// In metres of the room, from the head at the start.
const MIDDLE = [0, -0.3, -0.8], DIAGONAL = 1, TOUCH = 0.04, POINTER = 0.25;
const SLACK = 0.01, CONTROLLER = [0.25, 0.5, 0.9];

/** @type {(pane: Pane) => Matrix} From the room to the scene. */
function placeRoom({scene, diagonal}) {
  const right = column(standpoint(scene.up, unit(minus(scene.camera.position, scene.camera.target)), scene.up), 0);
  const [x, y, z] = [right, scene.up, cross(right, scene.up)].map(axis => scale(diagonal / DIAGONAL, axis));
  return affine(x, y, z, minus(between(scene.low, scene.high, 0.5), place(affine(x, y, z, [0, 0, 0]), MIDDLE)));
}

/** @type {(pose: Matrix) => Ray} */
const rayOf = pose => ({origin: column(pose, 3), direction: unit(scale(-1, column(pose, 2)))});

class Visit {
  /** @param {Live} live @param {XRSession} session @param {object} space @param {XRWebGLLayer} layer */
  constructor(live, session, space, layer) {
    this.live = live;
    this.session = session;
    this.space = space;
    this.layer = layer;
    this.room = live.pane ? placeRoom(live.pane) : IDENTITY;
    /** @type {Map<XRInput, Matrix>} From each controller to the scene. */
    this.poses = new Map();
    /** @type {Map<XRInput, {hand: number, local: Vector}>} */
    this.holds = new Map();
    session.addEventListener('selectstart', event => this.grab(event.inputSource));
    session.addEventListener('selectend', event => this.release(event.inputSource, false));
    session.addEventListener('squeezestart', event => this.squeeze(event.inputSource));
    session.addEventListener('end', () => {
      [...this.holds.keys()].forEach(source => this.release(source, false));
      live.isImmersed = false;
      live.stage.change();
    });
    live.isImmersed = true;
    session.requestAnimationFrame((_, frame) => this.tick(frame));
  }

  /** @param {XRInput} source */
  grab(source) {
    const {pane, hands} = this.live, pose = this.poses.get(source);
    if (!pane || !pose) return;
    const hit = pickNear(pane.bodies, column(pose, 3), TOUCH * pane.diagonal / DIAGONAL) ||
      pickAlong(pane.bodies, rayOf(pose), SLACK);
    if (hit) this.holds.set(source, {hand: hands.take(hit), local: place(undo(pose), hit.at)});
  }

  /** @type {(source: XRInput, leavesPin: boolean) => void} */
  release(source, leavesPin) {
    const hold = this.holds.get(source);
    if (hold) this.live.hands.release(hold.hand, leavesPin);
    this.holds.delete(source);
  }

  /** @param {XRInput} source */
  squeeze(source) {
    const {pane, hands, status} = this.live, pose = this.poses.get(source);
    if (this.holds.has(source)) this.release(source, true);
    else if (pane && pose) hands.unpin(status, rayOf(pose), 3 * markerRadius(pane));
  }

  /** @type {(frame: XRFrame, pane: Pane) => Marker[]} Moves what the controllers hold, and returns their looks. */
  follow(frame, pane) {
    const sources = [...this.session.inputSources], metre = pane.diagonal / DIAGONAL;
    for (const source of this.holds.keys()) if (!sources.includes(source)) this.release(source, false);
    this.poses.clear();
    return sources.flatMap(source => {
      const found = frame.getPose(source.targetRaySpace, this.space), hold = this.holds.get(source);
      if (!found) return [];
      const pose = product(this.room, found.transform.matrix), {origin, direction} = rayOf(pose);
      this.poses.set(source, pose);
      if (hold) this.live.hands.move(hold.hand, place(pose, hold.local));
      return [{at: origin, colour: CONTROLLER, radius: 0.012 * metre},
        ...dottedLine(origin, step(origin, POINTER * metre, direction), CONTROLLER, 0.002 * metre)];
    });
  }

  /** @param {XRFrame} frame */
  tick(frame) {
    const {live, layer} = this, head = frame.getViewerPose(this.space);
    this.session.requestAnimationFrame((_, next) => this.tick(next));
    live.update();
    if (!head || !live.pane || !live.pane.frame) return;
    const controllers = this.follow(frame, live.pane);
    const eyes = head.views.map(view => {
      const {x, y, width, height} = layer.getViewport(view), pose = product(this.room, view.transform.matrix);
      return {view: undo(pose), projection: view.projectionMatrix, position: column(pose, 3),
        viewport: [x, y, width, height]};
    });
    live.stage.paint();
    live.stage.painter.draw(live.pane, eyes, {markers: [...live.markers, ...controllers], target: layer.framebuffer});
  }
}

/** @param {Live} live Shows the button whenever there is a headset. */
export function offerHeadset(live) {
  const {xr} = navigator, {gl} = live.stage, button = element('vr');
  if (!xr) return;
  const look = async () => {
    button.hidden = !await xr.isSessionSupported('immersive-vr').catch(() => false);
  };
  look();
  xr.addEventListener('devicechange', look);
  button.onclick = async () => {
    try {
      const session = await xr.requestSession('immersive-vr');
      await gl.makeXRCompatible();
      const layer = new XRWebGLLayer(session, gl);
      session.updateRenderState({baseLayer: layer, depthNear: 0.03, depthFar: 200});
      new Visit(live, session, await session.requestReferenceSpace('local'), layer);
    } catch (error) {
      notify(`The headset did not start: ${error}`, {isBad: true, fades: true});
    }
  };
}
