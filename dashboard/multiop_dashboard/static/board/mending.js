// The buttons that change the log. A second press of one does nothing.

import { onActions } from "../shared/dom.js";
import { touch } from "../shared/feed.js";
import { act, captainButton, refreshDialog, tell } from "./captain.js";

/** The second half of a double click must not land on a button that has moved into its place. */
const SETTLE = 700;

let waiting = false;

/** @type {typeof captainButton} */
export function onceButton(action, label, data) {
  const made = captainButton(action, label, data);
  made.toggleAttribute("disabled", waiting);
  return made;
}

/**
 * @param {string} name The id of an alarm, or of a group of set-aside changes.
 * @param {Action} action
 */
export const mendButton = (name, { id, label }) => onceButton("mend", label, { name, action: id });

/**
 * @param {string} path
 * @param {object} body
 */
async function once(path, body) {
  if (waiting) return;
  waiting = true;
  touch("view");
  try {
    const { message } = (await (await act(path, body))?.json()) ?? {};
    if (message) tell(message, "good");
    refreshDialog();
  } finally {
    setTimeout(() => {
      waiting = false;
      touch("view");
    }, SETTLE);
  }
}

onActions({
  mend: ({ name, action }) => once("/api/mend", { name, action }),
  clock: ({ seconds }) => once("/api/clock", { seconds: Number(seconds) }),
});
