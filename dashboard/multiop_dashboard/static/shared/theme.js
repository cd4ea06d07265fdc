// Dark, or light for sunlight: by ?theme= in the address, else as last chosen here.

import { onActions } from "./dom.js";
import { recall, remember } from "./memory.js";

const root = document.documentElement;
root.dataset.theme = new URLSearchParams(location.search).get("theme") ?? recall("theme") ?? "dark";

onActions({
  theme() {
    root.dataset.theme = root.dataset.theme === "light" ? "dark" : "light";
    remember("theme", root.dataset.theme);
  },
});
