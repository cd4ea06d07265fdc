// The captain's list of the changes that positions and bridges have set aside.

import { askAsCaptain } from "../shared/captain.js";
import { byId, h, onActions } from "../shared/dom.js";
import { touch } from "../shared/feed.js";
import { onDialogRefresh, openDialog } from "./captain.js";
import { mendButton } from "./mending.js";

/** @type {SetAsideGroup[]} */
let groups = [];
let trouble = "";
let asked = 0;

/** @type {import("../shared/feed.js").Panel} */
export const setAside = {
  id: "set-aside",
  uses: ["view"],
  draw: () =>
    (trouble || groups.length > 0) && [
      h("h3", {}, "Set aside"),
      trouble && h("p.bad", {}, trouble),
      groups.map(group),
    ],
};

/** @param {SetAsideGroup} group */
const group = ({ id, position, why, state, can_take, lines }) =>
  h(
    "div.group",
    {},
    h(
      "p",
      {},
      state === "waiting" ? h("span.tag.doubt", {}, "waiting") : h("span.tag", {}, "left out"),
      [" ", h("b", {}, position), `: set aside, as ${why}.`],
    ),
    h(
      "ul.mono",
      { tabindex: 0 },
      lines.map((line) => h("li", {}, line)),
    ),
    h(
      "div.buttons",
      {},
      can_take && mendButton(id, { id: "take-in", label: "Take in" }),
      state === "waiting" && mendButton(id, { id: "leave", label: "Leave out" }),
    ),
  );

onDialogRefresh(async () => {
  const turn = ++asked;
  const [list, why] = await askAsCaptain("/api/set-aside").then(
    async (answer) => [await answer.json(), ""],
    (error) => [[], error.message],
  );
  if (turn !== asked) return;
  [groups, trouble] = [list, why];
  touch("view");
});

onActions({
  "set-aside"() {
    openDialog();
    byId("captain").scrollTop = 0;
  },
});
