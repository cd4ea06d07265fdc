// The board's state, kept current from /ws, and the panels that are drawn from it.

import { byId, render } from "./dom.js";
import { ofThisStation } from "./mirror.js";
import { Socket } from "./socket.js";

/**
 * @typedef {Panels & { now: number, stale: boolean }} State
 * @typedef {object} Panel
 * @property {string} id The element to draw in.
 * @property {(keyof State | "view")[]} uses It is drawn again when one of these changes.
 *   "view" stands for what the viewer has chosen.
 * @property {(state: State) => import("./dom.js").Child} draw
 */

const state = /** @type {State} */ ({ stale: true });
/** @type {Set<string>} */
const changed = new Set();
let draw = () => {};

/**
 * Redraws the panels that use some parts of the state.
 * @param {...string} names
 */
export function touch(...names) {
  for (const name of names) changed.add(name);
  draw();
}

/**
 * Keeps the panels drawn.
 * @param {Panel[]} panels
 * @param {(state: State, changed: Set<string>) => void} [before] Runs ahead of each drawing.
 */
export function follow(panels, before) {
  let heardAt = 0;
  draw = () => {
    if (!state.station || !state.score) return;
    state.now = Date.parse(state.clock.now) + (Date.now() - heardAt) * state.clock.speed;
    document.body.classList.remove("waiting");
    document.body.classList.toggle("stale", state.stale);
    before?.(state, changed);
    for (const panel of panels) {
      const due = changed.has("station") || panel.uses.some((name) => changed.has(name));
      if (due) render(byId(panel.id), panel.draw(state));
    }
    changed.clear();
  };

  new Socket(ofThisStation("/ws"), {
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
}
