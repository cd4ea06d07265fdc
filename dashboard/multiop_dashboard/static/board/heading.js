import { h } from "../shared/dom.js";
import { exchangeText, hhmm } from "../shared/format.js";

/** @type {import("../shared/feed.js").Panel} */
export const heading = {
  id: "heading",
  uses: ["station"],
  draw: ({ station }) => [
    h("h1", {}, station.call),
    h("b", {}, `${station.name} ${station.year}`),
    h("span.muted", {}, `${station.category} · sending ${exchangeText(station, station.sent)}`),
    station.practice && h("span.tag.practice", {}, "PRACTICE"),
  ],
};

/** @type {import("../shared/feed.js").Panel} */
export const status = {
  id: "status",
  uses: ["now", "stale"],
  draw: ({ now, stale }) => [
    stale ? h("span.tag.down", {}, "○ stale") : h("span.tag.live", {}, "● live"),
    h("b.mono", {}, ` ${hhmm(now)}Z`),
  ],
};
