// The band and mode grid: who holds what.

import { byId, h, onActions, render } from "../shared/dom.js";
import { bandLabel, groupLabel } from "../shared/format.js";
import { bandTag, table } from "../shared/widgets.js";
import { changed, desk, ownHold, watch } from "./desk.js";
import { bandsShown } from "./hints.js";
import { move, usualMode } from "./radio.js";
import { slotOf } from "./tuning.js";

let allBands = false;

/**
 * @param {Station} station
 * @param {string} band
 * @param {string} group
 */
function cell(station, band, group) {
  const mode = usualMode(group, band);
  const slot = slotOf(station, { band, mode });
  const holders = desk.team.positions.filter(
    ({ hold }) => hold && hold.signal !== "gota" && slotOf(station, hold) === slot,
  );
  const names = holders.map(({ name }) => name).join(", ") || "free";
  const here = slotOf(station, desk.radio) === slot;
  const ours = holders.some(({ name }) => name === desk.name);
  const look = ours ? "ours" : holders.length ? "taken" : "free";
  const data = { "data-do": "slot", "data-slot": band, "data-mode": here ? desk.radio.mode : mode };
  const label = `${bandLabel(band)} ${groupLabel(group)}: ${names}`;
  return h(
    `button.${look}`,
    { type: "button", "aria-label": label, "aria-current": here && "true", title: names, ...data },
    here && "▸ ",
    names,
  );
}

/** @param {Station} station */
function controls({ signals, bands, satellites }) {
  /** @type {(label: string, action: string, more?: object) => Element} */
  const button = (label, action, more) =>
    h("button", { type: "button", "data-do": action, ...more }, label);
  const pressed = (/** @type {boolean} */ on) => ({ "aria-pressed": String(on) });
  return [
    signals.map((signal) =>
      button(signal.toUpperCase(), "signal", {
        "data-signal": signal,
        ...pressed(signal === desk.radio.signal),
      }),
    ),
    signals.length === 2 && button("Swap", "swap"),
    satellites && button("Satellite", "satellite", pressed(desk.radio.satellite)),
    ownHold() && button("Release", "release"),
    bands.length > 9 && button("All bands", "all-bands", pressed(allBands)),
  ];
}

watch(["team", "radio"], (station) => {
  const rows = (allBands ? station.bands : bandsShown(station)).map((band) => [
    bandTag(band),
    ...station.modes.map((group) => cell(station, band, group)),
  ]);
  render(byId("grid"), table(["Band", ...station.modes.map(groupLabel)], rows));
  render(byId("controls"), controls(station));
});

onActions({
  slot: ({ slot, mode }) => move({ band: slot, mode }),
  signal: ({ signal }) => move({ signal: signal === "gota" && desk.radio.signal ? null : signal }),
  satellite: () => move({ satellite: !desk.radio.satellite }),
  "all-bands"() {
    allBands = !allBands;
    changed("radio");
  },
});
