// The stations that a mirror follows, ranked within each contest.

import "../shared/theme.js";
import { byId, h, render } from "../shared/dom.js";
import { number } from "../shared/format.js";
import { empty, table } from "../shared/widgets.js";

/**
 * @typedef {{ station: string, call: string, club: string, contest: string, category: string,
 *   practice: boolean, qsos: number, multipliers: number, score: number, rate: number,
 *   live: boolean }} Entrant
 */

const REFRESH = 2000;
const HEADINGS = ["Station", "~Club", "~Category", "#QSOs", "#~Multipliers", "#~Rate", "#Score"];

/** @param {Entrant} entrant */
const contestOf = ({ contest, practice }) => (practice ? `${contest}, practice` : contest);

/** @param {Entrant} entrant */
const row = ({ station, call, club, category, qsos, multipliers, rate, score, live }) => [
  [
    h("a.call", { href: `/?${new URLSearchParams({ station })}` }, call),
    !live && [" ", h("span.tag.down", {}, "○ stale")],
  ],
  club,
  category,
  number(qsos),
  number(multipliers),
  number(rate),
  h("b", {}, number(score)),
];

/**
 * @param {string} contest
 * @param {Entrant[]} entrants
 */
function standings(contest, entrants) {
  /** @type {(figure: "qsos" | "rate" | "score") => string} */
  const total = (figure) => number(entrants.reduce((sum, entrant) => sum + entrant[figure], 0));
  const totals = ["Together", "", "", total("qsos"), "", total("rate"), total("score")];
  const rows = entrants.sort((a, b) => b.score - a.score).map(row);
  return h(
    "section.panel",
    {},
    h("h2", {}, contest),
    h("div.scroll", {}, table(HEADINGS, rows, rows.length > 1 ? totals : undefined)),
  );
}

async function refresh() {
  /** @type {Entrant[] | null} */
  const entrants = await fetch("/api/club", { signal: AbortSignal.timeout(5 * REFRESH) })
    .then((answer) => (answer.ok ? answer.json() : null))
    .catch(() => null);
  document.body.classList.toggle("stale", !entrants);
  setTimeout(refresh, REFRESH);
  if (!entrants) return;
  const panels = [...new Set(entrants.map(contestOf))].sort().map((contest) =>
    standings(
      contest,
      entrants.filter((entrant) => contestOf(entrant) === contest),
    ),
  );
  render(byId("contests"), panels.length ? panels : empty("No station has been heard yet."));
}

refresh();
