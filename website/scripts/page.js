// The script of every page.

import "./keys.js";
import { cellAt, followEdits, originalsTo } from "./cells/cell.js";
import { trackExercises } from "./cells/exercises.js";
import { equipPage } from "./cells/notebook.js";
import { all } from "./dom.js";
import { readAddress } from "./explorers/address.js";
import { Explorer, explorers } from "./explorers/explorer.js";
import { followProgress } from "./lessons/progress.js";
import { preparePrinting } from "./printing.js";
import { whenNear, whenUsed } from "./waking.js";

const STORED = "[data-scenes]";

/**
 * The explorer of a figure, made when it is first asked for.
 * @param {HTMLElement} root
 */
function explorerAt(root) {
  const known = explorers.get(root);
  if (known) return known;
  // The figures of the reference belong to no cell. They have no controls, so never ask for Python.
  const cell = /** @type {HTMLElement | null} */ (root.closest(".fd-cell"));
  const explorer = cell ? all(cell, STORED).indexOf(root) : 0;
  return new Explorer(root, () => ({ cells: cell ? originalsTo(cell) : [], explorer }));
}

whenUsed(".fd-cell", cellAt);
whenUsed(STORED, explorerAt);
for (const root of all(document, STORED)) whenNear(root, () => explorerAt(root));
followEdits();
for (const root of all(document, ".fd-page")) equipPage(root);
trackExercises(all(document, ".fd-exercise"));
followProgress();
preparePrinting();

const follow = () =>
  readAddress((root) => (root.matches(STORED) ? explorerAt(root) : explorers.get(root)));
addEventListener("hashchange", follow);
follow();

// A formula, listing or table wider than the page scrolls, so the keyboard must be able to reach it.
const wide = ":is(div.math, .highlight pre, .pst-scrollable-table-container):not([tabindex])";
for (const box of all(document, wide)) box.tabIndex = 0;

// Without this, the script of website/fallback.py brings the still pictures back.
document.documentElement.classList.add("fd-ready");
