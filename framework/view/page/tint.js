// Colours by weight, strain or plastic strain, on one scale for all that is on the page.
import {between} from './algebra.js';

/** @typedef {import('./body.js').Body} Body */

const RISING = [[44, 52, 130], [38, 130, 165], [70, 190, 125], [235, 220, 60], [230, 80, 40]];
const SIGNED = [[40, 90, 190], [235, 235, 235], [205, 50, 45]];
const NOTHING = 200; // the grey of a body that has no such value

/** @type {(stops: Vector[]) => Uint8Array} 256 colours. */
const tableOf = stops => Uint8Array.from(Array.from({length: 256}, (_, k) => {
  const at = k / 255 * (stops.length - 1), below = Math.min(Math.floor(at), stops.length - 2);
  return between(stops[below], stops[below + 1], at - below);
}).flat());

const TABLES = {rising: tableOf(RISING), signed: tableOf(SIGNED)};

/** @type {(code: number) => number} */
const strainOf = code => 16 * (code / 65535) ** 2;

/** @type {(x: number) => number} 1, 2 or 5 times a power of ten, at or above it. */
function roundUp(x) {
  const power = 10 ** Math.floor(Math.log10(x));
  return power * ([1, 2, 5].find(factor => power * factor >= x) || 10);
}

/** @type {(body: Body) => number} */
export function weightCount({keys, count}) {
  const points = keys.frames && keys.frames.follows ? keys.frames.origins.length / 3 : count;
  return keys.weights ? keys.weights.length / points : 0;
}

export class Tint {
  constructor() {
    this.mode = 'own';
    this.column = 0;
    /** The end of the scale of strain. It only grows, so that colours do not flicker. */
    this.top = 1e-4;
  }

  /** @type {(mode: string, column: number) => void} */
  choose(mode, column) {
    this.mode = mode;
    this.column = column;
    this.top = 1e-4;
  }

  get wantsStrain() {
    return this.mode === 'strain' || this.mode === 'plastic';
  }

  get legend() {
    const stops = (this.wantsStrain ? RISING : SIGNED).map(colour => `rgb(${colour.join()})`);
    return {ramp: `linear-gradient(90deg, ${stops.join()})`, low: this.wantsStrain ? '0' : '-1',
      high: this.wantsStrain ? String(Number(this.top.toPrecision(1))) : '1'};
  }

  /** @type {(body: Body) => Uint16Array | undefined} */
  codes({pose}) {
    return this.mode === 'strain' ? pose.strain : this.mode === 'plastic' ? pose.plastic : undefined;
  }

  /** @param {Body} body Widens the scale to all but a hundredth of its points. */
  allowFor(body) {
    const codes = this.codes(body);
    if (!codes || !body.born) return;
    const some = Uint16Array.from({length: 1000}, (_, k) => codes[Math.floor(k / 1000 * body.born)]).sort();
    this.top = roundUp(Math.max(this.top * 0.99, strainOf(some[990])));
  }

  /** @type {(body: Body) => Uint8Array | undefined} Three bytes for each point, unless it keeps its own. */
  colours(body) {
    if (this.mode === 'own') return undefined;
    const colours = new Uint8Array(3 * body.count).fill(NOTHING), codes = this.codes(body);
    const {weights, frames} = body.keys, follows = frames && frames.follows, columns = weightCount(body);
    const isWeighed = this.mode === 'weight' && weights && this.column < columns;
    const first = isWeighed ? this.column * weights.length / columns : 0;
    const table = codes ? TABLES.rising : TABLES.signed;
    for (let p = 0; p < body.count && (codes || isWeighed); p++) {
      const shade = codes ? Math.min(Math.round(255 * strainOf(codes[p]) / this.top), 255) :
        weights ? 128 + weights[first + (follows ? follows[p] : p)] : 0;
      for (let c = 0; c < 3; c++) colours[3 * p + c] = table[3 * shade + c];
    }
    return colours;
  }
}
