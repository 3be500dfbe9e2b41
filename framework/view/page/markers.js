// The balls that stand for pins, hands and the springs between hands and bodies.
import {between, pointOf} from './algebra.js';

const PIN = [0.9, 0.2, 0.2], HAND = [1, 0.75, 0.1], OWN_PIN = [0.35, 0.38, 0.45];

/** @type {(pane: import('./pane.js').Pane) => number} */
export const markerRadius = pane => 0.011 * pane.diagonal;

/** @type {(from: Vector, to: Vector, colour: Vector, radius: number) => Marker[]} */
export const dottedLine = (from, to, colour, radius) =>
  Array.from({length: 12}, (_, k) => ({at: between(from, to, k / 11), colour, radius}));

/** @type {(pane: import('./pane.js').Pane, status: Status, hands: import('./hands.js').Hands) => Marker[]} */
export function markersOf(pane, status, hands) {
  const radius = markerRadius(pane);
  return [
    ...status.pins.map(({at}) => ({at, colour: OWN_PIN, radius: 0.6 * radius})),
    ...status.holds.filter(hold => hold.pinned).map(({at}) => ({at, colour: PIN, radius})),
    ...[...hands.held.values()].flatMap(({body, index, to}) => [
      ...dottedLine(pointOf(pane.bodies[body].points, index), to, HAND, 0.25 * radius),
      {at: to, colour: HAND, radius}]),
  ];
}
