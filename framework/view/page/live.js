// A scene that is running: its frames, the hands on it, and its controls.
import {clamp, column, dot, minus, step, undo} from './algebra.js';
import {rayThrough} from './camera.js';
import {Hands} from './hands.js';
import {markerRadius, markersOf} from './markers.js';
import {Pane} from './pane.js';
import {brief, create, createKnob, element, notify, watchKeys, write} from './panel.js';
import {pickAlong} from './pick.js';
import {offerHeadset} from './xr.js';

const PICTURE_MS = 60; // that a streamed picture should take while things move

export class Live {
  /** @param {import('./stage.js').Stage} stage @param {import('./link.js').Link} link */
  constructor(stage, link) {
    this.stage = stage;
    this.link = link;
    this.hands = new Hands((key, order) => this.post(key, order));
    /** @type {Pane | null} */
    this.pane = null;
    /** @type {Status} */
    this.status = {paused: false, step_ms: 0, pace: 0, failure: '', knobs: [], holds: [], pins: []};
    /** @type {FramePacket | null} One that has yet to be shown. */
    this.arrived = null;
    /** @type {Map<string, object>} The latest order of each key, while the program is busy. */
    this.waiting = new Map();
    this.isAnswered = true;
    /** @type {ReturnType<typeof createKnob>[]} */
    this.knobs = [];
    this.listed = '';
    this.heard = performance.now();
    this.isImmersed = false;
    /** Of streamed pictures: the pixels that there is time for, and whether the last asked for had all. */
    this.picture = {pixels: 3e4, isWhole: false, asked: 0, isThere: false};
    this.listen();
    this.ask(true);
    offerHeadset(this);
  }

  listen() {
    const {stage, link} = this, pinning = element('pinning');
    const play = () => link.send({type: 'pause', paused: !this.status.paused});
    const stepOnce = () => this.post('step', {type: 'step'});
    const reset = () => {
      this.post('reset', {type: 'reset'});
      stage.chooseTint();
    };
    element('play').onclick = play;
    element('step').onclick = () => link.send({type: 'step'});
    element('reset').onclick = reset;
    element('save').onclick = () => this.post('save', {type: 'save'});
    pinning.onclick = () => pinning.setAttribute('aria-pressed', String(stage.canvas.classList.toggle('pinning')));
    watchKeys({' ': play, 'arrowright': stepOnce, 'r': reset});
    stage.grab = (x, y, slack) => this.grab(x, y, slack);
    stage.onChange = () => {
      if (stage.tint.wantsStrain || this.isStreamed) this.post('next', this.next(true, false));
    };
  }

  /** The program draws a radiance field, unless its surface is wanted. */
  get isStreamed() {
    return Boolean(this.pane && this.pane.scene.streamed) && this.stage.tint.mode === 'own' && !this.isImmersed;
  }

  /** @type {(now: boolean, isWhole: boolean) => object} The order for a frame, at once or at the next change. */
  next(now, isWhole) {
    const {stage, pane, picture} = this, order = {type: 'next', now, tinted: stage.tint.wantsStrain};
    if (!pane || !this.isStreamed) return order;
    stage.fit();
    const {position, target, viewport: [, , wide, high]} = stage.eye(pane);
    const share = Math.min(isWhole ? 1 : Math.sqrt(picture.pixels / (wide * high)), 1, 1280 / Math.max(wide, high));
    const [width, height] = [wide, high].map(side => Math.max(Math.round(share * side), 16));
    Object.assign(picture, {isWhole, asked: width * height});
    return {...order, camera: {position, target, up: pane.scene.up, slope: pane.scene.camera.slope, width, height}};
  }

  /** @param {boolean} now */
  ask(now) {
    this.link.send(this.next(now, false));
  }

  /** @type {(key: string, order: object) => void} A drag makes far more orders than a slow scene takes steps. */
  post(key, order) {
    this.waiting.set(key, order);
    this.stage.isStale = true;
    if (this.isAnswered) this.flush();
  }

  flush() {
    this.isAnswered = this.waiting.size === 0;
    this.waiting.forEach(order => this.link.send(order));
    this.waiting.clear();
  }

  /** @type {import('./pointer.js').Listener['grab']} */
  grab(x, y, slack) {
    const {pane, stage, hands} = this;
    if (!pane) return null;
    const eye = stage.eye(pane), ray = rayThrough(eye, x, y), angle = 2 * slack / eye.projection[5] / eye.viewport[3];
    if (hands.unpin(this.status, ray, markerRadius(pane) + angle * dot(minus(eye.target, eye.position), ray.direction)))
      return {move: () => {}, end: () => {}};
    const hit = pickAlong(pane.bodies, ray, angle);
    if (!hit) return null;
    const hand = hands.take(hit), normal = pane.scene.flat ? [0, 0, 1] : column(undo(eye.view), 2);
    /** @type {(ray: Ray) => Vector} In the plane through the point that was picked. */
    const meet = ({origin, direction}) =>
      step(origin, dot(minus(hit.at, origin), normal) / dot(direction, normal), direction);
    const offset = minus(hit.at, meet(ray));
    return {move: (toX, toY) => hands.move(hand, step(meet(rayThrough(stage.eye(pane), toX, toY)), 1, offset)),
      end: isShifted => hands.release(hand, isShifted || stage.canvas.classList.contains('pinning'))};
  }

  /** @param {Packet} packet */
  receive(packet) {
    if (packet.type === 'scene') this.open(packet);
    if (packet.type === 'frame') this.arrived = packet;
    if (packet.type === 'saved') notify(`Saved as ${packet.path}`, {fades: true});
    if (packet.type === 'refusal') notify(packet.cause, {isBad: true, fades: true});
  }

  /** @param {ScenePacket} scene */
  open(scene) {
    const old = this.pane;
    this.pane = new Pane(this.stage.gl, scene);
    this.arrived = null;
    if (old) {
      // The view should not jump when a pin is taken out.
      Object.assign(scene, {camera: old.scene.camera, low: old.scene.low, high: old.scene.high});
      old.dispose();
    }
    this.stage.setPanes([this.pane]);
    if (!old) this.addKnobs(scene.knobs || []);
  }

  /** @param {Knob[]} list */
  addKnobs(list) {
    const groups = new Map();
    this.knobs = list.map(keys => {
      const knob = createKnob(keys, value => this.post(keys.path, {type: 'set', path: keys.path, value}));
      if (!groups.has(keys.group)) groups.set(keys.group, create('section', {}, create('h2', {}, keys.group)));
      groups.get(keys.group).append(knob.row);
      return knob;
    });
    element('knobs').replaceChildren(...groups.values());
    notify('');
  }

  /** @param {Status} status */
  listPins({pins, holds}) {
    const names = this.pane ? this.pane.scene.bodies.map(body => body.name) : [];
    const rows = [
      ...pins.map(({body, pin}) => ({text: `${body}: ${pin}`, order: {type: 'free', body, pin}})),
      ...holds.filter(hold => hold.pinned).map(({body, slot}) =>
        ({text: `${names[body]}: pin ${slot + 1}`, order: {type: 'release', slot}}))];
    if (this.listed === JSON.stringify(rows)) return;
    this.listed = JSON.stringify(rows);
    element('pins').hidden = rows.length === 0;
    element('pins').replaceChildren(create('h2', {}, 'Pins'), ...rows.map(({text, order}) =>
      create('div', {className: 'row'}, text, create('button', {onclick: () => this.post(text, order)}, 'Unpin'))));
  }

  /** @type {(frame: FramePacket, status: Status) => void} */
  report(frame, status) {
    if (status.failure !== this.status.failure) notify(status.failure, {isBad: true});
    this.status = status;
    write('play', status.paused ? 'Play' : 'Pause');
    write('clock', `${frame.time.toFixed(frame.time > 0 && frame.time < 0.1 ? 4 : 2)} s`);
    const pace = status.paused || !status.pace ? '' : `, ${status.pace.toPrecision(2)} × real time`;
    write('cost', status.step_ms ? `${brief(status.step_ms)} ms a step${pace}` : '');
    if (this.waiting.size === 0) status.knobs.forEach((value, k) => this.knobs[k].show(value));
    this.listPins(status);
  }

  /** @param {FramePacket} frame */
  async takePicture({picture: bytes, picture_ms: spent}) {
    const {picture, stage} = this;
    if (!bytes || !spent) return;
    if (!picture.isWhole) picture.pixels = clamp(picture.asked * Math.sqrt(PICTURE_MS / spent), 2e4, 2e6);
    const image = await createImageBitmap(new Blob([bytes], {type: 'image/jpeg'}));
    stage.painter.keep(image);
    image.close();
    picture.isThere = stage.isStale = true;
  }

  /** Shows any frame that has come, and asks for the next. */
  update() {
    const {arrived: frame, pane} = this;
    if (!frame || !pane || !frame.status) return;
    this.arrived = null;
    this.heard = performance.now();
    this.takePicture(frame);
    this.report(frame, frame.status);
    // A still scene gets one sharp picture, and then waits for a change.
    const isStill = this.isStreamed && frame.status.paused && this.waiting.size === 0 && !this.picture.isWhole;
    this.flush();
    this.link.send(this.next(isStill || (this.isStreamed && !frame.picture), isStill));
    pane.show(frame);
    this.stage.isStale = true;
  }

  get markers() {
    return this.pane ? markersOf(this.pane, this.status, this.hands) : [];
  }

  /** @param {number} now */
  tick(now) {
    if (this.isImmersed) return;
    this.update();
    const silence = (now - this.heard) / 1000, isAwaited = !this.status.paused || !this.isAnswered;
    if (!isAwaited) this.heard = now;
    else if (silence > 2 && this.link.isOpen) write('cost', `busy for ${Math.floor(silence)} s`);
    this.stage.draw({markers: this.markers, isStreamed: this.isStreamed && this.picture.isThere});
  }
}
