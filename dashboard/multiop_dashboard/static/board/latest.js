// The log: its latest QSOs or those that match a search, and the history of each.

import { byId, h, inputById, onActions, render } from "../shared/dom.js";
import { touch } from "../shared/feed.js";
import { exchangeText, hhmm, kilohertz } from "../shared/format.js";
import { ofThisStation } from "../shared/mirror.js";
import { bandTag, button, empty, table, verdictTag } from "../shared/widgets.js";

/** @type {Row[] | null} */
let found = null;
let searching = false;
let outdated = false;

/** @type {import("../shared/feed.js").Panel} */
export const latest = {
  id: "latest",
  uses: ["latest", "view"],
  draw({ latest, station }) {
    const rows = (found ?? latest).map((row) => [
      hhmm(row.time),
      h("button.call", { type: "button", "data-do": "history", "data-id": row.id }, row.call),
      [bandTag(row.band), ` ${row.mode}`],
      h("span.mono", {}, exchangeText(station, row.exchange)),
      h("span.mono", {}, row.position),
      verdictTag(row),
    ]);
    if (!rows.length) return empty(found ? "No QSO matches." : "The first QSO will appear here.");
    return table(["UTC", "Call", "Slot", "~Exchange", "~Position", "Verdict"], rows);
  },
};

/** Runs the search, one request at a time, until its result is that of the latest log and words. */
export async function searchAgain() {
  outdated = true;
  if (searching || !(found || inputById("search").value)) return;
  searching = true;
  while (outdated) {
    outdated = false;
    const q = inputById("search").value.trim();
    found = await (q ? get(ofThisStation("/api/log", { q })) : null);
    touch("view");
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
  searching = false;
}

/** @param {string} path */
const get = (path) =>
  fetch(path).then(
    (answer) => (answer.ok ? answer.json() : null),
    () => null,
  );

/**
 * A name that starts with "captain/" marks the station's own amendment of a QSO.
 * @param {string} by
 */
function madeBy(by) {
  if (by === "captain/clock") return "time corrected by the station";
  if (by === "captain/sent") return "what we sent corrected by the station";
  return by.startsWith("captain/") ? "corrected by the station" : `by ${by}`;
}

/** @param {string} id */
async function showHistory(id) {
  /** @type {{ row: Row, revisions: { rev: number, at: string, by: string, qso: Qso | null }[], earlier: boolean } | null} */
  const history = await get(ofThisStation("/api/qso", { id }));
  if (!history) return;
  const { row, revisions, earlier } = history;
  const rows = revisions
    .toReversed()
    .map(({ rev, at, by, qso }) => [
      rev,
      `${hhmm(at)} ${madeBy(by)}`,
      qso ? qso.time.slice(0, 19).replace("T", " ") : "deleted",
      qso && h("span.call", {}, qso.call),
      qso && [bandTag(qso.band ?? ""), ` ${kilohertz(qso.freq_khz)} ${qso.mode}`],
      qso && Object.values(qso.exchange ?? {}).join(" "),
      qso &&
        [qso.operator, qso.signal, qso.excluded && "X-QSO", qso.finding].filter(Boolean).join(", "),
    ]);
  const headings = ["Revision", "Stored", "QSO time", "Call", "Where", "Exchange", "Other"];
  render(
    byId("history"),
    h("div.title", {}, h("h2", {}, `History of ${row.call}`), button("close", "Close")),
    h("p", {}, verdictTag(row), ` ${row.message}`),
    row.warnings.map(({ message }) => h("p.warn", {}, message)),
    h("div.scroll", { tabindex: 0 }, table(headings, rows)),
    earlier && h("p.muted", {}, `These are only the last ${revisions.length} revisions.`),
    h("p.muted", {}, `The top revision stands. To edit it, type FIND ${row.call} at any position.`),
  );
  /** @type {HTMLDialogElement} */ (byId("history")).showModal();
}

byId("search").addEventListener("input", searchAgain);
onActions({ history: ({ id }) => showHistory(id ?? "") });
