// Time that never runs backwards, whatever is done to the device's clock. Every timer uses it.
//
// performance.now() cannot be set, but may stop while the device sleeps. So a forward jump of
// Date.now() against it is followed, though it may only be somebody setting the clock.

/** The two clocks drift, and are not read at one instant. Less than this is no jump. */
const SLACK = 1000;

let gap = Date.now() - performance.now();
let followed = 0;
/** @type {(() => void)[]} */
const listeners = [];

/** Returns milliseconds since some moment of this page's life. */
export function steady() {
  const running = performance.now();
  const jump = Date.now() - running - gap;
  gap += jump;
  if (jump > SLACK) {
    followed += jump;
    for (const listener of listeners) listener();
  }
  return running + followed;
}

/** @param {() => void} listener Called when a forward jump is followed. */
export function onForwardJump(listener) {
  listeners.push(listener);
}

/** Station time, running on from when it was last heard. */
export class RunningClock {
  #setTo = Date.now();
  #setAt = steady();
  #speed = 1;

  now() {
    return Math.round(this.#setTo + (steady() - this.#setAt) * this.#speed);
  }

  /**
   * @param {number} time
   * @param {number} speed
   */
  set(time, speed) {
    [this.#setTo, this.#setAt, this.#speed] = [time, steady(), speed];
  }
}
