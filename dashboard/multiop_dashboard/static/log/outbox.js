// Changes on their way into the log. One is sent again and again until its verdict comes, and is
// kept until the copy holds it too, so that it survives even the loss of the server.

import { steady } from "../shared/steady.js";

export const WINDOW = 200;
export const RESEND = 4000;

export class Outbox {
  /** @type {Map<string, { change: Tagged, dueAt: number, seq: number | null }>} */
  #items = new Map();

  get unsent() {
    return [...this.#items.values()].filter((item) => item.seq === null).length;
  }

  changes() {
    return [...this.#items.values()].map((item) => item.change);
  }

  /**
   * @param {Tagged} change
   * @param {boolean} stored Until it is, the change is held back.
   */
  add(change, stored) {
    const item = this.#items.get(change.ref);
    const dueAt = stored ? 0 : steady() + RESEND;
    if (!item) this.#items.set(change.ref, { change, dueAt, seq: null });
    else if (stored) item.dueAt = 0;
  }

  /**
   * Removes and returns a change.
   * @param {string} ref
   */
  take(ref) {
    const change = this.#items.get(ref)?.change;
    this.#items.delete(ref);
    return change;
  }

  /**
   * Puts a change at the back, where it holds up no other.
   * @param {string} ref
   */
  postpone(ref) {
    const item = this.#items.get(ref);
    if (item && this.#items.delete(ref)) this.#items.set(ref, item);
  }

  /** @param {string | undefined} ref */
  has(ref) {
    return this.#items.has(ref ?? "");
  }

  /** Returns the changes to send now. */
  due() {
    const waiting = [...this.#items.values()].filter((item) => item.seq === null).slice(0, WINDOW);
    const time = steady();
    const due = waiting.filter((item) => item.dueAt <= time);
    for (const item of due) item.dueAt = time + RESEND;
    return due.map((item) => item.change);
  }

  /** Starts over, for the station may have lost what it was sent. */
  resendAll() {
    for (const item of this.#items.values()) Object.assign(item, { dueAt: 0, seq: null });
  }

  /** @param {Verdict} verdict */
  answer({ ref, seq }) {
    const item = this.#items.get(ref ?? "");
    if (item) item.seq = seq;
  }

  /**
   * Removes and returns the changes that a copy up to `seq` holds.
   * @param {number} seq
   */
  copiedUpTo(seq) {
    const done = [...this.#items.values()].filter((item) => item.seq !== null && item.seq <= seq);
    for (const { change } of done) this.#items.delete(change.ref);
    return done.map((item) => item.change);
  }
}
