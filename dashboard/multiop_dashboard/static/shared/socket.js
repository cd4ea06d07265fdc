// A WebSocket that comes back by itself, and notices a link that has died without a word.

const SILENCE = 12_000;

/**
 * Half an emoji, as a cut or a paste can leave, would make the whole message unreadable.
 * @param {unknown} message
 */
const asJson = (message) =>
  JSON.stringify(message).replace(/(\\\\)|\\ud[89a-f]../g, (_, backslash) => backslash ?? "?");

export class Socket {
  /** @type {WebSocket | undefined} */
  #socket;
  #timer = 0;
  #pause = 250;
  #path;
  #handlers;

  /**
   * @param {string} path
   * @param {{ open?: () => void, message: (message: any) => void, down: () => void }} handlers
   */
  constructor(path, handlers) {
    this.#path = path;
    this.#handlers = handlers;
    this.#connect();
  }

  /** @param {unknown} message */
  send(message) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(asJson(message));
  }

  close() {
    clearTimeout(this.#timer);
    if (!this.#socket) return;
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = undefined;
  }

  #connect() {
    const socket = new WebSocket(`${location.origin.replace("http", "ws")}${this.#path}`);
    this.#socket = socket;
    this.#after(SILENCE, () => this.#lost());
    socket.onopen = () => this.#handlers.open?.();
    socket.onclose = () => this.#lost();
    socket.onmessage = (event) => {
      this.#pause = 250;
      this.#after(SILENCE, () => this.#lost());
      this.#handlers.message(JSON.parse(event.data));
    };
  }

  #lost() {
    this.close();
    this.#after(this.#pause, () => this.#connect());
    this.#pause = Math.min(this.#pause * 2, 2000);
    this.#handlers.down();
  }

  /**
   * @param {number} milliseconds
   * @param {() => void} action
   */
  #after(milliseconds, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, milliseconds);
  }
}
