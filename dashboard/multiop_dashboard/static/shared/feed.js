// The board's state, kept current from /ws, and the panels that are drawn from it.

import { succeeds } from "./barrier.js";
import { byId, render } from "./dom.js";
import { ofThisStation } from "./mirror.js";
import { Socket } from "./socket.js";
import { RunningClock } from "./steady.js";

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
  const clock = new RunningClock();
  draw = () => {
    if (!state.station || !state.score) return;
    state.now = clock.now();
    document.body.classList.remove("waiting");
    document.body.classList.toggle("stale", state.stale);
    succeeds(() => before?.(state, changed));
    const all = changed.has("station") || changed.has("failed");
    for (const panel of panels) {
      if (all || panel.uses.some((name) => changed.has(name))) drawPanel(panel);
    }
    changed.clear();
  };

  new Socket(ofThisStation("/ws"), {
    message({ panels: news }) {
      Object.assign(state, news);
      clock.set(Date.parse(state.clock.now), state.clock.speed);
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

/**
 * A panel that cannot be drawn, or whose figures the server cannot work out, says so.
 * @param {Panel} panel
 */
function drawPanel({ id, uses, draw }) {
  const drawn = succeeds(() => render(byId(id), draw(state)));
  byId(id).classList.toggle("failed", !drawn || uses.some((name) => state.failed.includes(name)));
}
