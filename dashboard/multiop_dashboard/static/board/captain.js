// What the captain can do from the board.

import { askAsCaptain, Refusal } from "../shared/captain.js";
import { byId, h, inputById, onActions, onSubmit, render } from "../shared/dom.js";
import { download } from "../shared/download.js";
import { touch } from "../shared/feed.js";
import { joining } from "../shared/joining.js";
import { recall, remember } from "../shared/memory.js";
import { isMirror } from "../shared/mirror.js";
import { button } from "../shared/widgets.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("captain"));
const LEVELS = { reject: "violation", question: "dupe", note: "note" };

export let isCaptain = false;

/** @type {(() => unknown)[]} */
const lists = [];

/** @param {() => unknown} fetchList Fills a part of the dialog that follows the alarms. */
export function onDialogRefresh(fetchList) {
  lists.push(fetchList);
}

export function refreshDialog() {
  if (dialog.open && isCaptain) for (const fetchList of lists) fetchList();
}

/**
 * Says how a request went, where the captain is looking.
 * @param {string} text
 * @param {"good" | "bad"} tone
 */
export function tell(text, tone) {
  const banner = h(`p.banner.said.${tone}`, {}, text, button("dismiss", "Dismiss"));
  render(byId("captain-said"), dialog.open && text && h(`b.${tone}`, {}, text));
  render(byId("trouble"), !dialog.open && text && banner);
}

/**
 * Sends a request as the captain, and says why if it is refused.
 * @param {string} path
 * @param {unknown} [body]
 * @param {string} done What to say if it is not.
 */
export async function act(path, body, done = "") {
  try {
    const answer = await askAsCaptain(path, body);
    tell(done, "good");
    return answer;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    tell(error.message, "bad");
    return null;
  }
}

async function unlock() {
  const answer = recall("captain") ? await act("/api/setup") : null;
  isCaptain = Boolean(answer);
  byId("unlock").hidden = isCaptain;
  byId("unlocked").hidden = !isCaptain;
  render(byId("joining"), answer && joining(await answer.json()));
  touch("view");
}

export async function openDialog() {
  if (!dialog.open) dialog.showModal();
  await unlock();
  refreshDialog();
  if (isCaptain) await showPreflight();
}

async function showPreflight() {
  render(byId("preflight"), h("p.muted", {}, "Checking the entry…"));
  /** @type {{ level: keyof typeof LEVELS, message: string, setting: string }[] | undefined} */
  const remarks = await askAsCaptain("/api/export/preflight").then(
    (answer) => answer.json(),
    (error) => render(byId("preflight"), h("p.bad", {}, error.message)),
  );
  if (!remarks) return;
  const lines = remarks.map(({ level, message, setting }) => [
    h("p", {}, h(`span.tag.${LEVELS[level]}`, {}, level), ` ${message}`),
    setting &&
      h(
        "form.buttons",
        { "data-setting": setting },
        h("input", { "aria-label": message, required: true }),
        h("button", {}, "Save"),
      ),
  ]);
  const clean = remarks.every(({ level }) => level === "note");
  render(
    byId("preflight"),
    clean && h("p.good", {}, "Nothing that the sponsor would reject or question."),
    lines,
  );
}

/**
 * A button that needs the captain key. Without it, it asks for the key.
 * @type {typeof button}
 */
export const captainButton = (action, label, data) =>
  button(isCaptain ? action : "captain", label, data);

onSubmit("unlock", () => {
  remember("captain", inputById("captain-key").value.trim());
  inputById("captain-key").value = "";
  openDialog();
});
onSubmit("announce", async () => {
  const box = inputById("announcement");
  if (await act("/api/announce", { text: box.value }, "Sent to all positions.")) box.value = "";
});
onSubmit("goal", async () => {
  const settings = { goal_rate: Number(inputById("goal-rate").value) };
  if (await act("/api/goal", new Blob())) await act("/api/entry", { settings }, "The goal is set.");
});
byId("goal-log").addEventListener("change", () => {
  const file = inputById("goal-log").files?.[0];
  if (file) act("/api/goal", file, "That log is now the goal.");
});
byId("preflight").addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.target);
  const answer = { setting: form.dataset.setting, text: form.querySelector("input")?.value };
  if (await act("/api/answer", answer, "Saved.")) showPreflight();
});
byId("multipliers").addEventListener("change", async (event) => {
  const box = /** @type {HTMLInputElement} */ (event.target);
  const value = box.type === "checkbox" ? box.checked : Number(box.value);
  await act("/api/entry", { settings: { [box.dataset.table ?? ""]: { [box.name]: value } } });
  touch("view");
});

onActions({
  captain: openDialog,
  dismiss: () => tell("", "good"),
  close: () => /** @type {HTMLDialogElement} */ (document.querySelector("dialog[open]")).close(),
  lock() {
    remember("captain", "");
    unlock();
  },
  free: ({ name }) => act("/api/free", { name }),
  acknowledge: ({ name }) => act("/api/acknowledge", { name }),
  async download({ kind }) {
    const answer = await act(`/api/export/${kind}`);
    const name = answer?.headers.get("Content-Disposition")?.split('"')[1];
    if (answer && name) download(await answer.blob(), name);
  },
});

if (!isMirror) unlock();
