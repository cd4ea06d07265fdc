import { h } from "../shared/dom.js";
import { counted, number, timeLeft } from "../shared/format.js";
import { figure } from "../shared/widgets.js";

/** @type {import("../shared/feed.js").Panel} */
export const score = {
  id: "score",
  uses: ["score", "now"],
  draw: ({ score, station, now }) => [
    h(
      "div.figures",
      {},
      figure(score.estimate ? "Estimated score" : "Score", number(score.score), "score"),
      figure("QSOs", number(score.counts.ok), "qsos"),
      figure("Points", number(score.points), "points"),
      figure("Multipliers", number(score.multipliers), "multipliers"),
      figure(...timeLeft(station, now)),
    ),
    h("p.muted", {}, [makeup(score), ...score.notes].join(" · ")),
  ],
};

/** @type {import("../shared/feed.js").Panel} */
export const rates = {
  id: "rates",
  uses: ["rates"],
  draw: ({ rates }) => [
    h(
      "div.figures",
      {},
      figure("Last 10 min", number(rates.minutes_10), "rate-10"),
      figure("Last 60 min", number(rates.minutes_60), "rate-60"),
      figure("Last 10 QSOs", number(rates.qsos_10)),
      figure("Last 100 QSOs", number(rates.qsos_100)),
    ),
    h("p.muted", {}, "Valid QSOs an hour"),
  ],
};

/** @param {Score} score */
function makeup(score) {
  const power = score.power_factor > 1 ? ` × ${score.power_factor} for power` : "";
  const bonus = score.bonus ? ` + ${number(score.bonus)} bonus` : "";
  const multipliers = counted(score.multipliers, "multiplier");
  return `${counted(score.points, "point")}${power} × ${multipliers}${bonus}`;
}
