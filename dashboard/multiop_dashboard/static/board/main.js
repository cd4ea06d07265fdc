import "../shared/theme.js";
import "./captain.js";
import { byId } from "../shared/dom.js";
import { follow } from "../shared/feed.js";
import { ofThisStation } from "../shared/mirror.js";
import { alarms } from "./alarms.js";
import { bands } from "./bands.js";
import { wrongClock } from "./clock.js";
import { heading, status } from "./heading.js";
import { hourly } from "./hourly.js";
import { latest, searchAgain } from "./latest.js";
import { multipliers, multipliersTitle } from "./multipliers.js";
import { operators } from "./operators.js";
import { positions, signals } from "./positions.js";
import { rates, score } from "./score.js";

byId("screen-link").setAttribute("href", ofThisStation("/screen"));

const top = [heading, status, wrongClock, score, rates];
const below = [
  signals,
  positions,
  latest,
  multipliersTitle,
  multipliers,
  hourly,
  alarms,
  bands,
  operators,
];
follow([...top, ...below], (_, changed) => changed.has("score") && searchAgain());
