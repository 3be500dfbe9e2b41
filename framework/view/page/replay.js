// Finished runs, side by side on one timeline.
import {clamp} from './algebra.js';
import {Pane} from './pane.js';
import {brief, create, element, input, notify, watchKeys, write} from './panel.js';

const FIRST_SHOWN = 6, MOST_SHOWN = 16;

/**
 * `index` is the frame that was last asked for.
 * @typedef {{label: string, box: HTMLInputElement, pane: Pane | null, times: number[], index: number,
 *   isAsking: boolean}} Run
 */

export class Replay {
  /**
   * @param {import('./stage.js').Stage} stage
   * @param {import('./link.js').Link} link
   * @param {string[]} labels
   */
  constructor(stage, link, labels) {
    this.stage = stage;
    this.link = link;
    this.time = 0;
    this.isPlaying = true;
    this.ticked = 0;
    /** @type {Run[]} */
    this.runs = labels.map((label, r) => ({label, pane: null, times: [], index: -1, isAsking: false,
      box: create('input', {type: 'checkbox', checked: r < FIRST_SHOWN, onchange: () => this.arrange()})}));
    element('runs').hidden = labels.length < 2;
    element('runs').append(create('h2', {}, 'Runs'), ...this.runs.map(run => create('label', {}, run.box, run.label)));
    const play = () => this.seek(this.time < this.duration ? this.time : 0, !this.isPlaying);
    element('play').onclick = play;
    element('step').onclick = () => this.skip(1);
    element('timeline').oninput = () => this.seek(input('timeline').valueAsNumber, false);
    watchKeys({' ': play, 'arrowright': () => this.skip(1), 'arrowleft': () => this.skip(-1)});
    stage.onChange = () => this.label();
    this.arrange();
  }

  get shown() {
    return this.runs.filter(run => run.box.checked);
  }

  get duration() {
    return Math.max(0, ...this.shown.map(run => run.times[run.times.length - 1] || 0));
  }

  arrange() {
    const {shown} = this;
    for (const run of this.runs) {
      run.box.disabled = !run.box.checked && shown.length >= MOST_SHOWN;
      if (!run.box.checked && run.pane) {
        run.pane.dispose();
        Object.assign(run, {pane: null, index: -1});
      }
    }
    this.stage.setPanes(shown.map(run => run.pane));
    const stride = Math.max(...shown.map(run => run.pane && run.pane.scene.stride || 1));
    write('cost', stride > 1 ? `1 frame in ${stride} was kept` : '');
    input('timeline').max = String(this.duration);
    this.label();
  }

  label() {
    const {columns} = this.stage, {style} = element('labels');
    style.gridTemplateColumns = `repeat(${columns}, 1fr)`;
    style.gridAutoRows = '1fr';
    element('labels').replaceChildren(...this.shown.map(({label, pane}) => {
      const failed = pane ? pane.scene.failed : undefined;
      return create('div', {}, create('span', {hidden: !label}, label),
        failed === undefined ? '' : create('span', {className: 'bad'}, `failed after ${brief(failed)} s`));
    }));
  }

  /** @type {(time: number, isPlaying: boolean) => void} */
  seek(time, isPlaying) {
    this.time = clamp(time, 0, this.duration);
    this.isPlaying = isPlaying;
  }

  /** @param {number} way to the next frame of any run, or with -1 to the one before */
  skip(way) {
    const further = this.shown.flatMap(run => run.times).filter(time => way * (time - this.time) > 0);
    this.seek(further.reduce((a, b) => way * a < way * b ? a : b, way * Infinity), false);
  }

  /** @type {(packet: Packet, r: number) => void} */
  receive(packet, r) {
    const run = this.runs[r];
    run.isAsking = false;
    if (packet.type === 'refusal') {
      notify(packet.cause, {isBad: true, fades: this.runs.length > 1});
      run.box.checked = false;
      this.arrange();
    } else if (packet.type === 'scene' && run.box.checked) {
      // Should the scene be beyond showing, it is not asked for again.
      run.box.checked = false;
      Object.assign(run, {pane: new Pane(this.stage.gl, packet), times: packet.times});
      run.box.checked = true;
      if (!element('notice').className) notify('');
      this.arrange();
    } else if (packet.type === 'frame' && run.pane) {
      run.pane.show(packet);
      this.stage.isStale = true;
    }
  }

  /** @param {number} now in milliseconds */
  tick(now) {
    const {duration, shown} = this;
    // In real time, unless that would be under 2 seconds or over 30. It waits for frames that are late.
    if (this.isPlaying && shown.every(run => run.pane && !run.isAsking)) {
      const later = this.time + Math.min(now - this.ticked, 100) / 1000 * duration / clamp(duration, 2, 30);
      this.seek(this.time < duration ? later : 0, true);
    }
    this.ticked = now;
    for (const run of shown) {
      const later = run.times.findIndex(time => time > this.time * (1 + 1e-9));
      const index = Math.max((later < 0 ? run.times.length : later) - 1, 0);
      if (run.isAsking || (run.pane && index === run.index)) continue;
      this.link.send({type: run.pane ? 'frame' : 'scene', run: this.runs.indexOf(run), index: run.pane ? index : 0});
      Object.assign(run, {isAsking: true, index: run.pane ? index : -1});
    }
    write('play', this.isPlaying ? 'Pause' : 'Play');
    write('clock', `${this.time.toFixed(clamp(2 - Math.floor(Math.log10(duration || 1)), 0, 9))} s`);
    input('timeline').valueAsNumber = this.time;
    this.stage.draw({});
  }
}
