import "../shared/theme.js";
import { askAsCaptain, Refusal } from "../shared/captain.js";
import { byId, h, inputById, onActions, onSubmit, render } from "../shared/dom.js";
import { follow } from "../shared/feed.js";
import { joining } from "../shared/joining.js";
import { recall, remember } from "../shared/memory.js";
import { practicePanel } from "../shared/practice.js";
import { askWhatComesAlong, stopAsking } from "./leaving.js";

/** @type {Setup} */
let setup;
let warned = false;

const contest = () => setup.contests.find(({ id }) => id === inputById("contest").value);

/** A year without an edition uses the latest earlier one, else the oldest. */
function edition() {
  const editions = contest()?.editions ?? [];
  return editions.findLast(({ year }) => year <= Number(inputById("year").value)) ?? editions[0];
}

/**
 * @param {string} id
 * @param {string[]} values
 * @param {string} [wanted]
 */
function offer(id, values, wanted) {
  byId(id).replaceChildren(...values.map((value) => h("option", { value }, value)));
  if (wanted && values.includes(wanted)) inputById(id).value = wanted;
}

/** @param {Partial<Entry>} entry */
function showEdition(entry) {
  const { categories = [], powers = [], exchange = {} } = edition() ?? {};
  offer("category", categories, entry.category);
  offer("power", powers, entry.power ?? "low");
  const boxes = Object.entries(exchange).map(([name, question]) => {
    const [label, hint] = question.split(": ");
    const value = entry.exchange?.[name];
    const box = h("input.upper", {
      id: `sent-${name}`,
      required: true,
      autocomplete: "off",
      value,
    });
    return h("label", {}, label, hint && h("small", {}, hint), box);
  });
  byId("exchange").replaceChildren(...boxes);
}

function typed() {
  const boxes = [...byId("exchange").querySelectorAll("input")];
  return {
    contest: inputById("contest").value,
    year: Number(inputById("year").value),
    call: inputById("call").value.trim().toUpperCase(),
    category: inputById("category").value,
    power: inputById("power").value,
    club: inputById("club").value.trim() || null,
    practice: inputById("practice").checked,
    exchange: Object.fromEntries(
      boxes.map((box) => [box.id.slice(5), box.value.trim().toUpperCase()]),
    ),
  };
}

/** @param {Response} answer */
async function show(answer) {
  setup = await answer.json();
  const { entry, contests } = setup;
  byId("locked").hidden = byId("trouble").hidden = true;
  byId("settings").hidden = false;
  byId("contest").replaceChildren(
    ...contests.map(({ id, name }) => h("option", { value: id }, name)),
  );
  inputById("contest").value = entry?.contest ?? "wfd";
  inputById("year").value = String(entry?.year ?? contest()?.year);
  inputById("call").value = entry?.call ?? "";
  inputById("club").value = entry?.club ?? "";
  inputById(entry && !entry.practice ? "real" : "practice").checked = true;
  showEdition(entry ?? {});
  byId("save").textContent = entry ? "Save changes" : "Start the station";
  byId("ready").hidden = !entry;
  if (entry) showRunning(entry);
  stopAsking();
  scrollTo(0, 0);
}

/** @param {Entry} entry */
function showRunning({ call, practice }) {
  const real = h(
    "button.primary",
    { type: "button", "data-do": "real" },
    "Start the real contest log",
  );
  render(
    byId("running"),
    h("h2", {}, `${call} is running`),
    practice && [
      h(
        "p",
        {},
        h("span.tag.practice", {}, "PRACTICE"),
        " Every position follows by itself when you switch.",
      ),
      real,
    ],
  );
  render(
    byId("joining"),
    joining(setup),
    h(
      "p.buttons",
      {},
      h("a", { href: "/" }, "Captain's board"),
      h("a", { href: "/screen" }, "Big screen"),
    ),
  );
}

/** @param {unknown} error */
function showRefusal(error) {
  if (!(error instanceof Refusal)) throw error;
  warned = error.status === 409;
  if (warned) byId("save").textContent = "Change it all the same";
  byId("trouble").hidden = false;
  byId("trouble").textContent = error.message.charAt(0).toUpperCase() + error.message.slice(1);
  byId("trouble").scrollIntoView({ block: "nearest" });
}

/**
 * @param {object} settings
 * @param {boolean} [bring]
 */
async function save(settings, bring) {
  await show(await askAsCaptain("/api/entry", { settings, bring, confirm: warned }));
  warned = false;
}

/**
 * Saves, unless that would leave Practice with something to decide first.
 * @param {() => { practice: boolean }} settings
 * @param {Element} place Where to ask.
 */
async function saveOrAsk(settings, place) {
  // QSOs and ticks have come since this page was loaded.
  const fresh = settings().practice ? null : await (await askAsCaptain("/api/setup")).json();
  /** @type {Setup["leaving_practice"]} */
  const leaving = fresh?.leaving_practice;
  if (!leaving?.qsos && !leaving?.ticks.length) return save(settings());
  askWhatComesAlong(leaving, place, ({ bring, ticks }) =>
    save({ ...settings(), ...ticks }, bring).catch(showRefusal),
  );
}

async function unlock() {
  try {
    await show(await askAsCaptain("/api/setup"));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    byId("locked").hidden = false;
    byId("key-trouble").textContent = error.message;
  }
}

byId("contest").addEventListener("change", () => {
  inputById("year").value = String(contest()?.year);
  showEdition(typed());
});
byId("year").addEventListener(
  "input",
  () => inputById("year").value.length === 4 && showEdition(typed()),
);
byId("practice").addEventListener("change", stopAsking);
onSubmit("entry-form", () => saveOrAsk(typed, byId("entry-form")).catch(showRefusal));
onSubmit("key-form", () => {
  remember("captain", inputById("key").value.trim());
  unlock();
});
onActions({
  real: () => saveOrAsk(() => ({ practice: false }), byId("running")).catch(showRefusal),
});
follow([practicePanel("Start the real contest log.")]);

if (recall("captain")) unlock();
else byId("locked").hidden = false;
