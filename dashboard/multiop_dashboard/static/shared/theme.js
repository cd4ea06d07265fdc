// Dark, or light for sunlight: by ?theme= in the address, else as last chosen here.

import { onActions } from "./dom.js";

const root = document.documentElement;
root.dataset.theme = new URLSearchParams(location.search).get("theme") ?? recall() ?? "dark";

onActions({
  theme() {
    root.dataset.theme = root.dataset.theme === "light" ? "dark" : "light";
    try {
      localStorage.setItem("multiop.theme", root.dataset.theme);
    } catch {
      // With storage blocked, the choice lasts until a reload.
    }
  },
});

function recall() {
  try {
    return localStorage.getItem("multiop.theme");
  } catch {
    return null;
  }
}
