// Changes on their way into the log. One is sent again and again until its verdict comes, and is
// kept until the copy holds it too, so that it survives even the loss of the server.

export const WINDOW = 200;
export const RESEND = 4000;

export class Outbox {
  /** @type {Map<string, { change: Tagged, sentAt: number, seq: number | null }>} */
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
    if (!item) this.#items.set(change.ref, { change, sentAt: stored ? 0 : Date.now(), seq: null });
    else if (stored) item.sentAt = 0;
  }

  /** @param {string | undefined} ref */
  has(ref) {
    return this.#items.has(ref ?? "");
  }

  /** Returns the changes to send now. */
  due() {
    const waiting = [...this.#items.values()].filter((item) => item.seq === null).slice(0, WINDOW);
    const due = waiting.filter((item) => Math.abs(Date.now() - item.sentAt) >= RESEND);
    for (const item of due) item.sentAt = Date.now();
    return due.map((item) => item.change);
  }

  /** Starts over, for the station may have lost what it was sent. */
  resendAll() {
    for (const item of this.#items.values()) Object.assign(item, { sentAt: 0, seq: null });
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
