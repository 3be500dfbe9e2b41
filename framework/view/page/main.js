// Connects, and starts a live scene or a replay, as the program says.
import {Link} from './link.js';
import {Live} from './live.js';
import {element, notify, write} from './panel.js';
import {Replay} from './replay.js';
import {Stage} from './stage.js';

/** @type {Live | Replay | null} */
export let player = null;

/** @param {string} trouble */
const complain = trouble => notify(trouble, {isBad: true});

/** @param {number} now */
function tick(now) {
  requestAnimationFrame(tick);
  if (player) player.tick(now);
}

function start() {
  const canvas = /** @type {HTMLCanvasElement} */ (element('canvas'));
  const stage = new Stage(canvas), link = new Link(complain);
  canvas.addEventListener('webglcontextlost', () => complain('The graphics card was reset. Load the page again.'));
  link.listener = (packet, run) => {
    if (player) player.receive(packet, run);
    if (packet.type !== 'welcome') return;
    document.title = `${packet.title} - Supple`;
    write('title', packet.title);
    document.body.className = packet.runs ? 'is-replay' : 'is-live';
    element('bar').hidden = element('panel').hidden = false;
    player = packet.runs ? new Replay(stage, link, packet.runs) : new Live(stage, link);
  };
  requestAnimationFrame(tick);
}

window.addEventListener('error', event => complain(event.message));
try {
  start();
} catch (error) {
  complain(error instanceof Error ? error.message : String(error));
}
