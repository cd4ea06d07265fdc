// The log as a file: for `multiop import`, or to carry to a server at a new address.

import { inputById, onActions } from "../shared/dom.js";
import { download } from "../shared/download.js";
import { settleSetAside, submit } from "./books.js";
import { changed, desk, say } from "./desk.js";

/**
 * @param {string | undefined} log
 * @param {Change[]} unsent
 * @param {JournalRecord[]} records
 */
function save(log, unsent, records) {
  const text = JSON.stringify({ multiop: 1, call: desk.station?.call, log, unsent, records });
  download(new Blob([text], { type: "application/json" }), `${desk.name}.multiop.json`);
}

/** @param {File} file */
async function load(file) {
  const { logbook, station } = desk;
  try {
    const { multiop, call, log, unsent, records } = JSON.parse(await file.text());
    if (multiop !== 1) throw new Error("not ours");
    if (call !== station?.call || log !== station?.log) {
      return say(`${file.name} is of another log: ${call} ${log}.`, "bad");
    }
    /** @type {Change[]} */
    const changes = [...unsent, ...records.map((/** @type {JournalRecord} */ r) => r.change)];
    const whole = (/** @type {Change} */ change) =>
      change.id && (change.type === "delete" || (change.call && Date.parse(change.time)));
    if (!changes.every(whole)) throw new Error("damaged");
    logbook.refresh(logbook.copy.addUnconfirmed(records));
    await submit(unsent, true);
    say(`Read ${file.name}. Whatever the station lacks is being sent.`, "good");
    changed("log");
  } catch {
    say(
      `${file.name} is not a whole file saved by this page. Give other logs to multiop import.`,
      "bad",
    );
  }
}

onActions({
  save: () => save(desk.station?.log, desk.logbook.outbox.changes(), desk.logbook.copy.records()),
  load: () => inputById("file").click(),
  adopt: () => settleSetAside(true),
  discard() {
    save(desk.setAside[0]?.log, desk.setAside, []);
    settleSetAside(false);
  },
});

inputById("file").addEventListener("change", async () => {
  const file = inputById("file").files?.[0];
  if (file) await load(file);
  inputById("file").value = "";
});
