// The page on paper: black on white, whole, and with each figure as the reader has set it.

import { all, element, one } from "./dom.js";
import { explorers } from "./explorers/explorer.js";
import { phrasesOf, picture } from "./explorers/saving.js";
import { restyleViews } from "./explorers/view.js";

const PAPER = 600; // the width in pixels that fits A4 and Letter, beside an equation's number
const WIDE = ".bd-article :is(div.math, .pst-scrollable-table-container, .fd-scroll)";

/** What puts the page back afterwards. @type {(() => unknown)[]} */
const undo = [];

/** @param {string} theme */
function setTheme(theme) {
  document.documentElement.dataset.theme = theme;
  restyleViews();
}

function lighten() {
  if (document.documentElement.dataset.theme !== "dark") return;
  setTheme("light");
  undo.push(() => setTheme("dark"));
}

/** Nothing can be unfolded on paper, so the outcomes and the printed values are. */
function openFolds() {
  for (const fold of all(document, ":is(.fd-outcome, .fd-checked):not([open])")) {
    fold.toggleAttribute("open", true);
    undo.push(() => fold.toggleAttribute("open", false));
  }
}

/** A plot is not drawn again for the paper's width, so a copy that can shrink stands in for it. */
function copyFigures() {
  for (const root of all(document, ".fd-as-set")) {
    const explorer = explorers.get(root);
    if (!explorer?.drawn || !one(root, ".fd-panels").clientWidth) continue;
    const copy = element("div", "fd-copied");
    const warnings = all(root, ".fd-readouts .fd-warning").map((part) => part.textContent);
    const lines = phrasesOf(explorer).map((pair) => pair.join(" = "));
    copy.append(
      picture(one(root, ".fd-panels"), explorer.view.panels, []),
      element("p", "", [...lines, ...warnings].join("; ")),
    );
    root.prepend(copy);
    undo.push(() => copy.remove());
  }
}

/** Nothing scrolls on paper, so a formula or table that is too wide is made smaller. */
function measureWidths() {
  const boxes = all(document, WIDE);
  const trial = { width: `${PAPER}px`, maxWidth: "none", flex: "none" };
  for (const box of boxes) Object.assign(box.style, trial);
  const widths = boxes.map((box) => box.scrollWidth);
  for (const [i, box] of boxes.entries()) {
    Object.assign(box.style, { width: "", maxWidth: "", flex: "" });
    if (widths[i] > PAPER) box.style.setProperty("--fd-fit", String(PAPER / widths[i]));
  }
}

function restore() {
  for (const step of undo.splice(0)) step();
}

export function preparePrinting() {
  addEventListener("beforeprint", () => {
    lighten();
    openFolds();
    copyFigures();
    measureWidths();
  });
  addEventListener("afterprint", restore);
  matchMedia("print").addEventListener("change", ({ matches }) =>
    matches ? lighten() : restore(),
  );
}
