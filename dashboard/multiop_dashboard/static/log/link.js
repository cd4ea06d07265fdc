// Keeps this position in step with the station, through every drop of the link.

import { Socket } from "../shared/socket.js";
import { keepPage, openBook, tidyOutbox } from "./books.js";
import { setClock } from "./clock.js";
import { sameCursor } from "./copy.js";
import { changed, desk, watch } from "./desk.js";
import { RESEND, WINDOW } from "./outbox.js";

const HELLO = 5000;
const BUILD = new URL(import.meta.url).pathname.split("/")[2];

/** @type {Socket | undefined} */
let socket;
/** @type {Map<string, ((message: any) => unknown)[]>} */
const handlers = new Map();
/** Messages are handled one after another, though some wait for storage. */
let handling = Promise.resolve();
let welcomedAt = 0;
let helloAt = 0;
/** @type {{ digests: string[], at: number }} */
let offered = { digests: [], at: 0 };

/**
 * @param {string} type
 * @param {(message: any) => unknown} handler
 */
export function on(type, handler) {
  handlers.set(type, [...(handlers.get(type) ?? []), handler]);
}

/** @param {...object} messages */
export function send(...messages) {
  if (messages.length)
    socket?.send(messages.length > 1 ? { type: "batch", messages } : messages[0]);
}

export function connect() {
  disconnect();
  socket = new Socket("/ws/position", {
    open: () => send({ type: "join", name: desk.name, key: desk.key }),
    message(message) {
      handling = handling.then(() => receive(message)).catch(reportError);
    },
    down: () => setLive(false),
  });
}

export function disconnect() {
  socket?.close();
  socket = undefined;
  setLive(false);
}

export function sayHello() {
  helloAt = Date.now();
  send({
    type: "hello",
    operator: desk.operator,
    freq_khz: desk.radio.freq,
    unsent: desk.logbook.outbox.unsent,
    device_time: new Date().toISOString(),
  });
}

/** @param {any} message */
async function receive(message) {
  for (const part of message.type === "batch" ? message.messages : [message]) {
    for (const handler of handlers.get(part.type) ?? []) await handler(part);
  }
  tidyOutbox();
  beat();
  flush();
}

/** Also run on every message, since a tab in the background gets few timer ticks. */
function beat() {
  if (Math.abs(Date.now() - helloAt) < HELLO) return;
  if (helloAt - welcomedAt > HELLO) setLive(false);
  desk.logbook.copy.forgetRequest();
  sayHello();
}

function flush() {
  if (!desk.live) return;
  const { copy, outbox, station } = desk.logbook;
  const request = copy.request();
  send(...outbox.due(), ...(request ? [request] : []));
  if (!copy.caughtUp || !copy.unconfirmed.size) return;
  const waiting = offered.digests.some((digest) => copy.unconfirmed.has(digest));
  if (waiting && Date.now() - offered.at < RESEND) return;
  const lost = [...copy.unconfirmed.values()].slice(0, WINDOW);
  offered = { digests: lost.map((record) => record.digest), at: Date.now() };
  send(...lost.map((record) => ({ type: "refill", log: station?.log, record })));
}

/** @param {boolean} live */
function setLive(live) {
  if (live === desk.live) return;
  desk.live = live;
  changed("link");
}

on("joined", ({ build }) => {
  // This page may have come from the cache, and be older than the server.
  if (build !== BUILD && !desk.storageTrouble) location.reload();
});

on("station", async (/** @type {Station} */ station) => {
  await openBook(station);
  desk.logbook.outbox.resendAll();
  desk.logbook.copy.forgetRequest();
  sayHello();
});

on("welcome", (welcome) => {
  if (welcome.log !== desk.station?.log) return;
  welcomedAt = Date.now();
  setClock(welcome);
  desk.logbook.copy.hearOf(welcome.head);
  setLive(true);
});

on("update", (/** @type {Update} */ update) => {
  if (update.log !== desk.station?.log) return;
  desk.logbook.copy.hearOf(update.head);
  if (sameCursor(update.since, desk.logbook.copy.cursor)) keepPage(update);
});

on("verdict", (/** @type {Verdict} */ verdict) => {
  desk.logbook.outbox.answer(verdict);
  changed("link");
});

on("team", (/** @type {Team} */ team) => {
  desk.team = team;
  changed("team");
});

watch(["log"], flush);
setInterval(beat, 1000);
