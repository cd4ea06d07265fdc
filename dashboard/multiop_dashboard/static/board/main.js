import "../shared/theme.js";
import { askAsCaptain } from "../shared/captain.js";
import { onActions } from "../shared/dom.js";
import { follow } from "../shared/feed.js";
import { alarms } from "./alarms.js";
import { bands } from "./bands.js";
import { wrongClock } from "./clock.js";
import { heading, status } from "./heading.js";
import { latest } from "./latest.js";
import { positions } from "./positions.js";
import { rates, score } from "./score.js";

onActions({ clock: ({ seconds }) => askAsCaptain("/api/clock", { seconds: Number(seconds) }) });

follow([wrongClock, heading, status, score, rates, positions, alarms, latest, bands]);
