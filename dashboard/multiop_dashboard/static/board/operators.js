import { h } from "../shared/dom.js";
import { number } from "../shared/format.js";
import { empty, table } from "../shared/widgets.js";

/** @type {import("../shared/feed.js").Panel} */
export const operators = {
  id: "operators",
  uses: ["operators"],
  draw({ operators }) {
    if (!operators.length) return empty("Operators appear here once they sign on and log.");
    const rows = operators.map(({ call, qsos, points, hours }) => [
      h("span.call", {}, call),
      number(qsos),
      number(points),
      hours.toFixed(1),
      number(qsos / hours),
    ]);
    return table(["Call", "#QSOs", "#Points", "#Hours", "#Rate"], rows);
  },
};
