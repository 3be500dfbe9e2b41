// The socket to the program. Orders go as JSON; packets come as sim/show/packet.h lays them out.

/** @type {Record<string, new (buffer: ArrayBuffer, at: number, count: number) => ArrayLike<number>>} */
const ARRAYS = {i8: Int8Array, u8: Uint8Array, i16: Int16Array, u16: Uint16Array, u32: Uint32Array, f32: Float32Array};

/** @type {(buffer: ArrayBuffer) => {run: number, packet: Packet}} */
function decode(buffer) {
  const [run, length] = new Uint32Array(buffer, 0, 2);
  const head = new TextDecoder().decode(new Uint8Array(buffer, 8, length));
  const packet = JSON.parse(head, (_, item) =>
    item && item.array ? new ARRAYS[item.array](buffer, 8 + length + item.at, item.count) : item);
  return {run, packet};
}

export class Link {
  /** @param {(trouble: string) => void} complain */
  constructor(complain) {
    /** @type {(packet: Packet, run: number) => void} */
    this.listener = () => {};
    this.socket = new WebSocket(new URL('socket', location.href).href.replace('http', 'ws'));
    this.socket.binaryType = 'arraybuffer';
    this.socket.onopen = () => this.send({type: 'hello'});
    this.socket.onclose = event => complain(event.reason ?
      `The viewer hung up: ${event.reason}. Load the page again.` : 'The viewer has stopped.');
    this.socket.onmessage = event => {
      try {
        const {run, packet} = decode(event.data);
        this.listener(packet, run);
      } catch (error) {
        complain(`This cannot be shown: ${error}`);
      }
    };
  }

  get isOpen() {
    return this.socket.readyState === WebSocket.OPEN;
  }

  /** @param {object} order */
  send(order) {
    if (this.isOpen) this.socket.send(JSON.stringify(order));
  }
}
