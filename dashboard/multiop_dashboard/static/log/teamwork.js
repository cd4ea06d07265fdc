// Chat, passing a call, asking for a slot, and hearing of what others have done.

import { byId, h, inputById, onActions, onSubmit, render } from "../shared/dom.js";
import { hhmm } from "../shared/format.js";
import { beep } from "../shared/sound.js";
import { empty, toneOf, wordsOf } from "../shared/widgets.js";
import { now } from "./clock.js";
import { changed, desk, newId, notify, say, watch } from "./desk.js";
import { callBox, fill, typedCall } from "./line.js";
import { on, send } from "./link.js";
import { errand } from "./radio.js";

const STILL_OF_USE = 5 * 60_000;

/** @param {object} line */
function post(line) {
  if (desk.live) send({ type: "chat", id: newId(), ...line });
  else say("Not sent: the station is out of reach.", "warn");
  return desk.live;
}

/** @param {string} text */
export const chat = (text) => post({ text: text.slice(0, 500) });

/** @param {string | undefined} to */
export function askForSlot(to) {
  if (!to) say("Say whom to ask, as in ASK tent2.", "bad");
  else if (post({ purpose: "ask", to })) say(`Asked ${to} for its slot.`);
}

/**
 * @param {string} to
 * @param {string} call
 * @param {number | null} freq_khz
 */
export function passCall(to, call, freq_khz) {
  if (!call || !desk.team.positions.some(({ name }) => name === to)) {
    say("Say to which position and what, as in PASS mult JA1AA 21025.", "bad");
  } else if (post({ purpose: "pass", to, call, freq_khz })) {
    say(`Passed ${call} to ${to}.`);
  }
}

/** Does what the newest notice offers, if anything, and dismisses it. */
export function acceptNotice() {
  const line = desk.notices.shift()?.line;
  if (line?.purpose === "ask") errand({ type: "handover", to: line.sender });
  if (line?.purpose === "pass") fill(line.call);
  changed("said");
}

export function dismissNotice() {
  desk.notices.shift();
  changed("said");
}

on("conversation", (/** @type {{ lines: ChatLine[] }} */ { lines }) => {
  const seen = new Set(desk.chat.map((line) => line.id));
  for (const line of lines) {
    const forUs = line.to === desk.name || line.sender === "captain";
    if (!forUs || seen.has(line.id) || now() - Date.parse(line.time) > STILL_OF_USE) continue;
    notify(`${line.sender}: ${line.text}`, "info", line);
    beep(660);
  }
  desk.chat = lines;
  changed("chat");
});

on("notice", (/** @type {{ code: string, message: string }} */ { code, message }) => {
  const alarm = !["edited", "moved", "released", "stored"].includes(code);
  if (code !== "storage") notify(message, alarm ? "bad" : "info");
  if (alarm) beep();
});

on("verdict", (/** @type {Verdict} */ verdict) => {
  if (verdict.superseded) {
    notify(`Your change was overruled. ${verdict.message}`, "warn");
  } else if (verdict.revised) {
    const was = desk.logbook.get(verdict.id)?.status;
    if (was !== verdict.status && verdict.status !== "deleted") {
      notify(
        `A verdict has changed. ${verdict.message}`,
        verdict.status === "ok" ? "info" : "warn",
      );
    }
  } else if (desk.logbook.outbox.has(verdict.ref) && !desk.editing) {
    say(wordsOf(verdict), toneOf(verdict));
    if (toneOf(verdict) === "bad") beep();
  }
});

watch(["chat"], () => {
  const lines = desk.chat.map(({ time, sender, text }) =>
    h("p", {}, h("span.muted", {}, `${hhmm(time)} `), h("b", {}, sender), ` ${text}`),
  );
  render(byId("chat"), lines.length ? lines : empty("Nobody has said anything yet."));
  byId("chat").scrollTop = byId("chat").scrollHeight;
});

onSubmit("chat-form", () => {
  const box = inputById("chat-text");
  if (!box.value.trim() || chat(box.value)) box.value = "";
  callBox.focus();
});

onActions({
  ask: ({ position }) => askForSlot(position),
  pass: ({ position }) => passCall(position ?? "", typedCall(), desk.radio.freq),
  accept: acceptNotice,
  dismiss: dismissNotice,
});
