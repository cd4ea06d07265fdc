// The board's state, kept current from /ws, and the panels that are drawn from it.

import { byId, render } from "./dom.js";
import { Socket } from "./socket.js";

/**
 * @typedef {Panels & { now: number, stale: boolean }} State
 * @typedef {object} Panel
 * @property {string} id The element to draw in.
 * @property {(keyof State)[]} uses It is drawn again when one of these changes.
 * @property {(state: State) => import("./dom.js").Child} draw
 */

/**
 * Keeps the panels drawn. Returns a function that redraws those which use some part of the state.
 * @param {Panel[]} panels
 * @param {(state: State, changed: Set<string>) => void} [after]
 */
export function follow(panels, after) {
  const state = /** @type {State} */ ({ stale: true });
  /** @type {Set<string>} */
  const changed = new Set();
  let heardAt = 0;

  function draw() {
    if (!state.station || !state.score) return;
    state.now = Date.parse(state.clock.now) + (Date.now() - heardAt) * state.clock.speed;
    document.body.classList.remove("waiting");
    document.body.classList.toggle("stale", state.stale);
    for (const panel of panels) {
      const due = changed.has("station") || panel.uses.some((name) => changed.has(name));
      if (due) render(byId(panel.id), panel.draw(state));
    }
    after?.(state, changed);
    changed.clear();
  }

  /** @param {...string} names */
  function touch(...names) {
    for (const name of names) changed.add(name);
    draw();
  }

  new Socket("/ws", {
    message({ panels: news }) {
      Object.assign(state, news);
      heardAt = Date.now();
      state.stale = !state.clock.live;
      touch("stale", "now", ...Object.keys(news));
    },
    down() {
      state.stale = true;
      touch("stale");
    },
  });
  setInterval(() => touch("now"), 1000);
  return touch;
}
