// A small window beside another logger. It only listens to what the station tells that position.

import "../shared/theme.js";
import { byId, h, inputById, onActions, onSubmit, render } from "../shared/dom.js";
import { follow } from "../shared/feed.js";
import { hhmm, kilohertz, signalText } from "../shared/format.js";
import { adoptFromAddress, recall, remember } from "../shared/memory.js";
import { practicePanel } from "../shared/practice.js";
import { Socket } from "../shared/socket.js";
import { beep } from "../shared/sound.js";
import { RunningClock } from "../shared/steady.js";
import { bandTag, toneOf, wordsOf } from "../shared/widgets.js";

const MOST_LINES = 12;

const state = {
  team: /** @type {Team | null} */ (null),
  refusal: "",
  lines: /** @type {Element[]} */ ([]),
};
/** @type {Socket | undefined} */
let socket;

const clock = new RunningClock();
const now = () => clock.now();

/**
 * @param {string} text
 * @param {string} tone
 */
function add(text, tone) {
  const line = h(`li.${tone}`, {}, h("span.muted", {}, `${hhmm(now())} `), text);
  state.lines = [line, ...state.lines].slice(0, MOST_LINES);
  byId("lines").replaceChildren(...state.lines);
  if (tone === "bad") beep();
}

/** @param {any} message */
function hear(message) {
  if (message.type === "batch") message.messages.forEach(hear);
  if (message.type === "team") {
    state.team = message;
    clock.set(Date.parse(message.now), message.speed);
  }
  if (message.type === "verdict" && isNews(message)) add(wordsOf(message), toneOf(message));
  if (message.type === "notice" || message.type === "error") add(message.message, "bad");
  if (message.type === "refused" && !message.try_again) ask(message.message);
  if (message.type === "claim-result") {
    if (!message.granted && !state.refusal) beep();
    state.refusal = message.granted ? "" : message.message;
  }
  draw();
}

/** @type {string[]} */
let answered = [];

/**
 * A QSO that is sent again gets its verdict again.
 * @param {Verdict} verdict
 */
function isNews({ ref }) {
  if (!ref) return true;
  if (answered.includes(ref)) return false;
  answered = [ref, ...answered.slice(0, 1000)];
  return true;
}

function draw() {
  const name = recall("companion");
  const position = state.team?.positions.find((position) => position.name === name);
  const hold = position?.hold;
  const timer = state.team?.signals.find(({ signal }) => signal === hold?.signal);
  const link = !state.team ? "○ no station" : position?.connected ? "● live" : "○ no bridge";
  render(
    byId("heading"),
    h("h1", {}, name),
    h(`span.tag.${position?.connected ? "live" : "down"}`, {}, link),
  );
  render(
    byId("state"),
    state.refusal && h("p.bad", {}, `Do not transmit: ${state.refusal}`),
    h(
      "p",
      {},
      hold ? ["Holding ", bandTag(hold.band), ` ${hold.mode} `] : "No slot is held ",
      !state.refusal && kilohertz(position?.freq_khz),
      timer && ` · ${timer.signal.toUpperCase()} ${signalText(timer, now()).text}`,
    ),
  );
}

/** @param {string} trouble */
function ask(trouble) {
  socket?.close();
  byId("join").hidden = false;
  byId("trouble").textContent = trouble;
  inputById("name").value = recall("companion") ?? "";
}

function start() {
  const [name, key] = [recall("companion"), recall("key")];
  if (!name || !key) return ask("");
  byId("join").hidden = true;
  socket = new Socket("/ws/position", {
    open: () => socket?.send({ type: "join", name, key }),
    message: hear,
    down() {
      state.team = null;
      draw();
    },
  });
}

onSubmit("join", () => {
  remember("companion", inputById("name").value.trim());
  remember("key", inputById("key").value.trim());
  start();
});
onActions({ sound: () => beep() });
adoptFromAddress("companion", "key");
setInterval(() => state.team && draw(), 1000);
follow([practicePanel()]);
start();
