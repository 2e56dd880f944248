// The script of every page.

import "./keys.js";
import { Cell } from "./cells/cell.js";
import { trackExercises } from "./cells/exercises.js";
import { equipPage } from "./cells/notebook.js";
import { all } from "./dom.js";
import { readAddress } from "./explorers/address.js";
import { Explorer, explorers } from "./explorers/explorer.js";
import { followProgress } from "./lessons/progress.js";

/** @type {Cell[]} */
const cells = [];
for (const root of all(document, ".fd-cell")) cells.push(new Cell(root, cells));
for (const root of all(document, ".fd-page")) equipPage(root, cells);
// The figures of the reference belong to no cell. They have no controls, so never ask for Python.
for (const root of all(document, ".py .fd-figure")) new Explorer(root, () => ({ cells: [] }));
trackExercises(all(document, ".fd-exercise"));
followProgress();

const follow = () => readAddress((root) => (root ? explorers.get(root) : undefined));
addEventListener("hashchange", follow);
follow();

// On paper nothing can be unfolded, so the outcomes and the printed values are.
addEventListener("beforeprint", () => {
  const closed = all(document, ":is(.fd-outcome, .fd-checked):not([open])");
  for (const fold of closed) fold.toggleAttribute("open", true);
  const refold = () => closed.map((fold) => fold.toggleAttribute("open", false));
  addEventListener("afterprint", refold, { once: true });
});

// A formula, listing or table wider than the page scrolls, so the keyboard must be able to reach it.
const wide = "div.math, .highlight pre, .pst-scrollable-table-container";
for (const box of all(document, wide)) box.tabIndex = 0;
