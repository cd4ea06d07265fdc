import "../shared/theme.js";
import "./draft.js";
import "./hints.js";
import "./keys.js";
import "./grid.js";
import "./status.js";
import "./files.js";
import { changed, desk } from "./desk.js";
import { join } from "./join.js";

setInterval(() => changed("tick"), 1000);

// A reload needs the server, so with the link down it would end the logging.
addEventListener("beforeunload", (event) => {
  if (desk.logbook.outbox.unsent && (!desk.live || desk.storageTrouble)) event.preventDefault();
});

join();
