// The page's text and controls. Words from a scene are only ever set as text.
import {clamp} from './algebra.js';

/** @type {(id: string) => HTMLElement} */
export const element = id => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {(id: string) => HTMLInputElement} */
export const input = id => /** @type {HTMLInputElement} */ (element(id));

/** @type {<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, keys: object, ...parts: (Node | string)[]) =>
 *   HTMLElementTagNameMap[Tag]} */
export function create(tag, keys, ...parts) {
  const made = Object.assign(document.createElement(tag), keys);
  made.append(...parts);
  return made;
}

/** @type {(id: string, text: string) => void} */
export function write(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

let fading = 0, standing = () => notify('');

/**
 * No text hides the notice. One that fades gives way to the last that did not.
 * @type {(text: string, how?: {isBad?: boolean, fades?: boolean}) => void}
 */
export function notify(text, {isBad = false, fades = false} = {}) {
  clearTimeout(fading);
  Object.assign(element('notice'), {textContent: text, hidden: !text, className: isBad ? 'bad' : ''});
  if (fades) fading = setTimeout(standing, 10000);
  else standing = () => notify(text, {isBad});
}

/** @type {(x: number) => string} To three digits. */
export function brief(x) {
  const rounded = Number(x.toPrecision(3));
  return Math.abs(rounded) >= 1e5 ? rounded.toExponential().replace('+', '') : String(rounded);
}

// A control that has been clicked does not keep the keys.
document.addEventListener('click', event => {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.detail > 0 && target.matches('button, [type=range], [type=checkbox]')) target.blur();
});

/** @type {(actions: Record<string, () => void>) => void} By the names of keys, in lower case. */
export function watchKeys(actions) {
  document.addEventListener('keydown', event => {
    const target = /** @type {HTMLElement} */ (event.target), action = actions[event.key.toLowerCase()];
    // One who has come to a control by the keyboard is using it.
    if (!action || event.ctrlKey || event.metaKey || event.altKey || target.matches('input, select, button')) return;
    event.preventDefault();
    action();
  });
}

/**
 * Between a slider's share and a value: evenly within a bounded range, and otherwise by factors, up to
 * a hundred either way from the first value.
 * @type {(knob: Knob) => {valueAt: (share: number) => number, shareOf: (value: number) => number} | null}
 */
function scaleOf({range, value}) {
  const [low, high] = (range || '(-inf, inf)').slice(1, -1).split(',').map(end => Number(end.replace('inf', '1e999')));
  if (range && high - low < 1000) {
    const inset = 0.005 * (high - low), first = low + (range[0] === '(' ? inset : 0);
    const span = high - (range.endsWith(')') ? inset : 0) - first;
    return {valueAt: share => first + share * span, shareOf: x => (x - first) / span};
  }
  if (!(value > 0)) return null;
  return {valueAt: share => clamp(value * 100 ** (2 * share - 1), low, high),
    shareOf: x => 0.5 + Math.log10(x / value) / 4};
}

/** @type {(knob: Knob, change: (value: number) => void) => {row: HTMLElement, show: (value: number) => void}} */
export function createKnob(knob, change) {
  const scale = scaleOf(knob), title = knob.unit ? `${knob.name} (${knob.unit})` : knob.name;
  const box = create('input', {type: 'number', step: 'any', name: knob.path});
  const slider = create('input', {type: 'range', min: 0, max: 1, step: 'any', hidden: !scale, ariaLabel: title});
  box.onchange = () => {
    if (box.value) change(box.valueAsNumber);
    box.blur();
  };
  slider.oninput = () => {
    box.value = brief(scale ? scale.valueAt(slider.valueAsNumber) : 0);
    change(box.valueAsNumber);
  };
  /** @param {number} value */
  function show(value) {
    if (document.activeElement !== box) box.value = Number(brief(value)) === value ? brief(value) : String(value);
    if (scale && !slider.matches(':focus, :active')) slider.valueAsNumber = clamp(scale.shareOf(value) || 0, 0, 1);
  }
  show(knob.value);
  return {show, row: create('div', {title: knob.help || ''}, create('label', {className: 'row'}, title, box), slider)};
}
