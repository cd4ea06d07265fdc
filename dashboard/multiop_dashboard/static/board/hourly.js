import { againstGoal, hourlyChart } from "../shared/chart.js";
import { h } from "../shared/dom.js";

/** @type {import("../shared/feed.js").Panel} */
export const hourly = {
  id: "hourly",
  uses: ["hourly", "rates"],
  draw: (state) => [
    h("div.title", {}, h("h2", {}, "QSOs each hour, UTC"), h("b", {}, againstGoal(state))),
    hourlyChart(state),
  ],
};
