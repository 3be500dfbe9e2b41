// What pointers and controllers hold, as orders to the program.
import {cross, minus, dot} from './algebra.js';

/** @typedef {import('./pick.js').Hit} Hit */

export class Hands {
  /** @param {(key: string, order: object) => void} post which lets an order replace one of the same key */
  constructor(post) {
    this.post = post;
    /** @type {Map<number, Hit & {to: Vector}>} */
    this.held = new Map();
    this.last = 0;
  }

  /** @type {(hit: Hit) => number} Returns the number of the hand. */
  take(hit) {
    this.held.set(++this.last, {...hit, to: hit.at});
    this.move(this.last, hit.at);
    return this.last;
  }

  /** @type {(hand: number, to: Vector, pinned?: boolean) => void} */
  move(hand, to, pinned = false) {
    const hold = this.held.get(hand);
    if (!hold) return;
    hold.to = to;
    this.post(`hand ${hand}`, {type: 'hold', hand, body: hold.body, point: hold.rest, from: hold.at, to, pinned});
  }

  /** @type {(hand: number, leavesPin: boolean) => void} */
  release(hand, leavesPin) {
    const hold = this.held.get(hand);
    if (hold && leavesPin) this.move(hand, hold.to, true);
    else this.post(`hand ${hand}`, {type: 'release', hand});
    this.held.delete(hand);
  }

  /** @type {(status: Status, ray: Ray, radius: number) => boolean} Takes out a pin that the ray passes. */
  unpin(status, {origin, direction}, radius) {
    const pin = status.holds.find(({pinned, at}) => pinned && dot(minus(at, origin), direction) > -radius &&
      Math.hypot(...cross(minus(at, origin), direction)) < radius);
    if (pin) this.post(`slot ${pin.slot}`, {type: 'release', slot: pin.slot});
    return Boolean(pin);
  }
}
