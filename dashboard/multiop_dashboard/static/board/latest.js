import { h } from "../shared/dom.js";
import { exchangeText, hhmm } from "../shared/format.js";
import { bandTag, empty, table, verdictTag } from "../shared/widgets.js";

/** @type {import("../shared/feed.js").Panel} */
export const latest = {
  id: "latest",
  uses: ["latest"],
  draw({ latest, station }) {
    if (!latest.length) return empty("The first QSO will appear here.");
    const rows = latest.map((row) => [
      hhmm(row.time),
      h("span.call", {}, row.call),
      [bandTag(row.band), ` ${row.mode}`],
      h("span.mono", {}, exchangeText(station, row.exchange)),
      row.position,
      verdictTag(row),
    ]);
    return table(["UTC", "Call", "Slot", "~Exchange", "~Position", "Verdict"], rows);
  },
};
