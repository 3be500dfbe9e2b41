// The mouse and fingers. One that lands on a body drags it; the others move the camera.

/**
 * Places are pixels of the canvas, from its bottom left.
 * @typedef {{move: (x: number, y: number) => void, end: (isShifted: boolean) => void}} Drag
 * @typedef {object} Listener
 * @property {(x: number, y: number, slack: number) => Drag | null} grab `slack` is in pixels too
 * @property {(right: number, up: number) => void} orbit
 * @property {(right: number, up: number) => void} pan
 * @property {(factor: number) => void} retreat
 */

/** @type {(canvas: HTMLCanvasElement, listener: Listener) => void} */
export function watchPointers(canvas, listener) {
  /** @type {Map<number, {x: number, y: number, pans: boolean, drag: Drag | null}>} */
  const down = new Map();

  /** @param {PointerEvent} event */
  function placeOf(event) {
    const box = canvas.getBoundingClientRect();
    return {x: (event.clientX - box.left) * canvas.width / box.width,
      y: (box.bottom - event.clientY) * canvas.height / box.height};
  }

  canvas.addEventListener('pointerdown', event => {
    const {x, y} = placeOf(event), pans = event.button !== 0 || event.ctrlKey;
    const slack = (event.pointerType === 'touch' ? 12 : 4) * canvas.width / canvas.clientWidth;
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, {x, y, pans, drag: pans ? null : listener.grab(x, y, slack)});
  });
  canvas.addEventListener('pointermove', event => {
    const own = down.get(event.pointerId), {x, y} = placeOf(event);
    if (!own) return;
    const other = [...down.values()].find(pointer => pointer !== own && !pointer.drag);
    if (own.drag) {
      own.drag.move(x, y);
    } else if (other) {
      listener.pan((x - own.x) / 2, (y - own.y) / 2);
      listener.retreat(
        (1 + Math.hypot(own.x - other.x, own.y - other.y)) / (1 + Math.hypot(x - other.x, y - other.y)));
    } else {
      (own.pans ? listener.pan : listener.orbit)(x - own.x, y - own.y);
    }
    Object.assign(own, {x, y});
  });
  canvas.addEventListener('lostpointercapture', event => {
    const own = down.get(event.pointerId);
    if (own && own.drag) own.drag.end(event.shiftKey);
    down.delete(event.pointerId);
  });
  canvas.addEventListener('wheel', event => {
    event.preventDefault();
    listener.retreat(Math.exp(event.deltaY * (event.deltaMode ? 0.05 : 0.0015)));
  }, {passive: false});
  canvas.addEventListener('contextmenu', event => event.preventDefault());
}
