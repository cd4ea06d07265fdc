// Keeps the logbook and the browser's storage in step.

import { changed, desk, newId } from "./desk.js";
import { Logbook } from "./logbook.js";
import * as store from "./store.js";

const otherTabs = new BroadcastChannel("multiop.outbox");
otherTabs.onmessage = () => loadOutbox();

/**
 * Waits for storage, and says loudly if it fails. Logging goes on in memory either way.
 * @template T
 * @param {Promise<T>} work
 */
async function stored(work) {
  try {
    return await work;
  } catch (error) {
    const full = error instanceof DOMException && error.name === "QuotaExceededError";
    desk.storageTrouble = `This browser's storage is ${full ? "full" : "blocked"}.`;
    changed("link");
    return undefined;
  }
}

export const lastStation = () => stored(store.loadStation());

/**
 * Takes up a station's log, from what this browser has of it.
 * @param {Station} station
 */
export async function openBook(station) {
  const logbook = new Logbook(station);
  if (logbook.book !== desk.logbook.book) {
    for (const page of (await stored(store.loadPages(logbook.book))) ?? [])
      logbook.copy.absorb(page);
    logbook.refresh(logbook.copy.histories.keys());
    desk.setAside.push(...desk.logbook.outbox.changes());
    desk.logbook = logbook;
  }
  desk.station = desk.logbook.station = station;
  changed("station");
  stored(store.saveStation(station));
  await loadOutbox();
}

/**
 * Logs changes. They show at once, and are sent once they are stored.
 * @param {Change[]} changes
 * @param {boolean} keepRefs For changes that have been in an outbox before.
 */
export async function submit(changes, keepRefs = false) {
  const { logbook } = desk;
  const log = logbook.station?.log ?? "";
  const tagged = changes.map((change) =>
    keepRefs ? { ref: newId(), ...change, log } : { ...change, log, ref: newId() },
  );
  for (const change of tagged) logbook.outbox.add(change, false);
  logbook.refresh(tagged.map((change) => change.id));
  changed("log");
  await stored(store.enqueue(logbook.book, tagged));
  for (const change of tagged) logbook.outbox.add(change, true);
  otherTabs.postMessage("");
  changed("log");
}

/** @param {Update} update */
export function keepPage(update) {
  const { logbook } = desk;
  if (update.restart) logbook.outbox.resendAll();
  logbook.refresh(logbook.copy.absorb(update));
  stored(store.savePage(logbook.book, update));
  changed("log");
}

/** Drops from the outbox what the copy now holds. */
export function tidyOutbox() {
  const { logbook } = desk;
  const done = logbook.copy.caughtUp ? logbook.outbox.copiedUpTo(logbook.copy.cursor.seq) : [];
  if (!done.length) return;
  logbook.refresh(done.map((change) => change.id));
  stored(store.dequeue(done));
  changed("log");
}

/**
 * Ends the setting aside of another log's changes.
 * @param {boolean} keep Whether they go into this log after all.
 */
export function settleSetAside(keep) {
  const changes = desk.setAside.splice(0);
  if (keep) submit(changes, true);
  else stored(store.dequeue(changes));
  changed("link");
}

/** Takes on what any tab has queued. Two may send the same change; the station logs it once. */
async function loadOutbox() {
  const queued = (await stored(store.loadOutbox())) ?? [];
  const { logbook } = desk;
  const aside = new Map(desk.setAside.map((change) => [change.ref, change]));
  for (const { book, change } of queued) {
    if (book !== logbook.book) aside.set(change.ref, change);
    else if (!logbook.outbox.has(change.ref)) logbook.outbox.add(change, true);
  }
  desk.setAside = [...aside.values()].filter((change) => !logbook.outbox.has(change.ref));
  logbook.refresh(logbook.outbox.changes().map((change) => change.id));
  changed("log", "link");
}
