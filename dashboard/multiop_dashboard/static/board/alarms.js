import { h } from "../shared/dom.js";
import { hhmm } from "../shared/format.js";
import { button, empty } from "../shared/widgets.js";
import { captainButton } from "./captain.js";

/** @type {import("../shared/feed.js").Panel} */
export const alarms = {
  id: "alarms",
  uses: ["alarms", "view"],
  draw: ({ alarms }) => (alarms.length ? alarms.map(alarm) : empty("All clear.")),
};

/** @param {Alarm} alarm */
const alarm = ({ id, time, message, remedy, qso }) =>
  h(
    "div.alarm",
    {},
    h("p", {}, h("b", {}, message)),
    h("p", {}, remedy),
    h(
      "div.buttons",
      {},
      captainButton("acknowledge", "Acknowledge", { name: id }),
      qso && button("history", "Show the QSO", { id: qso }),
      h("span", {}, hhmm(time)),
    ),
  );
