import { h } from "../shared/dom.js";
import { hhmm } from "../shared/format.js";
import { empty } from "../shared/widgets.js";

/** @type {import("../shared/feed.js").Panel} */
export const alarms = {
  id: "alarms",
  uses: ["alarms"],
  draw: ({ alarms }) =>
    alarms.length ? alarms.map(alarm) : empty("All clear. No rule has been broken."),
};

/** @param {Alarm} alarm */
function alarm({ time, message, remedy }) {
  return h("div.alarm", {}, h("p", {}, h("b", {}, `${hhmm(time)} ${message}`)), h("p", {}, remedy));
}
