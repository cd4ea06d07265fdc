// Station time, whatever this device's clock says.

import { recall, remember } from "../shared/memory.js";

/** An answer that took longer than this says little about the time. */
const PROMPT = 2000;

let setAt = Date.now();
let setTo = setAt + Number(recall("offset") ?? 0);
let speed = 1;
let lastStamp = 0;

export const now = () => Math.round(setTo + (Date.now() - setAt) * speed);

/** Returns the time for a new QSO. Ours stay in their order, even as the clock is trimmed. */
export function stamp() {
  const time = now();
  lastStamp = time <= lastStamp && lastStamp - time < PROMPT ? lastStamp + 1 : time;
  return new Date(lastStamp).toISOString();
}

/** @param {{ now: string, speed: number, device_time?: string }} welcome */
export function setClock(welcome) {
  const roundTrip = Date.now() - Date.parse(welcome.device_time ?? "");
  if (!(roundTrip >= 0 && roundTrip < PROMPT)) return;
  [setAt, setTo, speed] = [Date.now(), Date.parse(welcome.now) + roundTrip / 2, welcome.speed];
  remember("offset", String(Math.round(setTo - setAt)));
}
