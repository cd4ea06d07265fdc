// Tells the captain when the positions agree that the server's clock is wrong.

import { h } from "../shared/dom.js";
import { duration } from "../shared/format.js";
import { onceButton } from "./mending.js";

/** @type {import("../shared/feed.js").Panel} */
export const wrongClock = {
  id: "wrong-clock",
  uses: ["clock_off", "view"],
  draw: ({ clock_off: seconds }) =>
    seconds &&
    h(
      "p.banner",
      {},
      `The positions agree that the server's clock is ${duration(Math.abs(seconds) * 1000)} `,
      `${seconds > 0 ? "slow" : "fast"}, so QSOs are being misdated. `,
      onceButton("clock", "Correct the clock and those QSOs", { seconds }),
    ),
};
