// QSOs in each hour, stacked by band, against the goal.

import { h } from "./dom.js";
import { HOUR, hhmm, number } from "./format.js";
import { bandTag } from "./widgets.js";

/** @param {Record<string, number>} bands */
export const total = (bands) => Object.values(bands).reduce((sum, count) => sum + count, 0);

/** @param {import("./feed.js").State} state */
export function hourlyChart({ hourly, station, score, now }) {
  const goal = station.goal?.hourly ?? [];
  const most = Math.max(10, ...hourly.hours.map(total), ...goal);
  const unit = 10 ** Math.floor(Math.log10(most)) / 5;
  const top = Math.ceil(most / unit) * unit;
  const share = (/** @type {number} */ count) => `${((100 * count) / top).toFixed(1)}%`;
  // The hours to come are added six at a time, so that early bars are not slivers.
  const begun = Math.max(
    (now - Date.parse(hourly.start)) / HOUR,
    hourly.hours.findLastIndex(total),
  );
  const shown = hourly.hours.slice(0, Math.max(12, 6 * Math.ceil((begun + 2) / 6)));
  const columns = shown.map((bands, index) => {
    const start = Date.parse(hourly.start) + index * HOUR;
    const labelled = index % (shown.length > 24 ? 6 : shown.length > 12 ? 3 : 2) === 0;
    return h(
      start <= now && now < start + HOUR ? "div.hour.now" : "div.hour",
      {
        "data-label": labelled && hhmm(start).slice(0, 2),
        title: `${hhmm(start)}: ${total(bands)}`,
      },
      score.bands.map(({ band }) =>
        bands[band] ? h("i", { "data-band": band, "--size": share(bands[band]) }) : null,
      ),
      goal[index] !== undefined && h("span.goal", { "--at": share(goal[index]) }),
    );
  });
  const levels = [top / 2, top].map((level) =>
    h("span.level", { "--at": share(level) }, number(level)),
  );
  const label = `QSOs in each hour: ${hourly.hours.map(total).join(", ")}`;
  return [
    h("div.chart", { role: "img", "aria-label": label }, levels, columns),
    h(
      "p.legend",
      {},
      score.bands.map(({ band }) => bandTag(band)),
      station.goal && h("span", {}, "━ goal"),
    ),
  ];
}

/**
 * Says how the log stands against the goal up to now.
 * @param {import("./feed.js").State} state
 */
export function againstGoal({ hourly, station, now }) {
  const hours = (now - Date.parse(hourly.start)) / HOUR;
  if (!station.goal || hours <= 0) return "";
  const due = station.goal.hourly.reduce(
    (sum, rate, hour) => sum + rate * Math.min(1, Math.max(0, hours - hour)),
    0,
  );
  const lead = hourly.hours.reduce((sum, bands) => sum + total(bands), 0) - Math.round(due);
  return `${number(Math.abs(lead))} ${lead < 0 ? "behind" : "ahead of"} the ${station.goal.label}`;
}
