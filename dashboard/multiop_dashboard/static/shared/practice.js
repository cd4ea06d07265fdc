// The warning that the contest is near, or on, while the station is still in Practice.

import { h } from "./dom.js";
import { duration, HOUR, MINUTE } from "./format.js";

/**
 * @param {Station} station
 * @param {number} now
 * @param {string} advice
 */
export function practiceWarning(station, now, advice) {
  const [start, end] = [Date.parse(station.start), Date.parse(station.end)];
  if (!station.practice || now < start - HOUR || now >= end) return null;
  const when = now < start ? `starts in ${duration(start - now + MINUTE - 1)}` : "has started";
  return h("p.banner", {}, `The contest ${when}, but this is still the Practice log. ${advice}`);
}

/**
 * @param {string} advice
 * @returns {import("./feed.js").Panel}
 */
export const practicePanel = (advice = "Tell the captain.") => ({
  id: "practice-warning",
  uses: ["now"],
  draw: ({ station, now }) => practiceWarning(station, now, advice),
});
