import "../shared/theme.js";
import { follow } from "../shared/feed.js";
import { alarms } from "./alarms.js";
import { bands } from "./bands.js";
import { heading, status } from "./heading.js";
import { latest } from "./latest.js";
import { positions } from "./positions.js";
import { rates, score } from "./score.js";

follow([heading, status, score, rates, positions, alarms, latest, bands]);
