// The buttons under a figure: fill the screen, copy its address, save it.

import { all, button, offer, one } from "../dom.js";
import { writeAddress } from "./address.js";
import { phrasesOf, picture, table } from "./saving.js";

const UNDRAWN = "There is nothing to save until the figure is drawn.";
const UNSHARED =
  " It does not hold your edits to the code, so others will see the book's figure. To share " +
  "those, download the notebook.";

/** @param {import("./explorer.js").Explorer} explorer */
export function connectTools(explorer) {
  const { root, view } = explorer;
  /** @type {(selector: string, action: () => unknown) => void} */
  const on = (selector, action) => root.querySelector(selector)?.addEventListener("click", action);
  const name = () => root.id.replace(/^explorer-/, "") || "figure";

  // With no pointer to hover, the lesser tools wait behind a button.
  const more = button("fd-more", "⋯", () => {
    more.setAttribute("aria-expanded", String(more.getAttribute("aria-expanded") !== "true"));
  });
  more.setAttribute("aria-label", "More tools");
  more.setAttribute("aria-expanded", "false");
  one(root, ".fd-actions").append(more);

  // The class does the filling, since an iPhone has no full-screen mode for a figure.
  /** @param {boolean} large */
  const enlarge = (large) => {
    if (large === root.classList.contains("fd-large")) return;
    // No plot may come out shorter than it is in the page.
    const plots = large ? all(root, ".u-over").map((plot) => plot.clientHeight) : [];
    root.style.setProperty("--fd-least", `${Math.max(0, ...plots)}px`);
    root.classList.toggle("fd-large", large);
    one(root, ".fd-enlarge").textContent = large ? "Leave full screen" : "Full screen";
    if (large) root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    if (!large) root.scrollIntoView({ behavior: "instant", block: "nearest" });
  };
  on(".fd-enlarge", () => enlarge(!root.classList.contains("fd-large")));
  root.addEventListener("fullscreenchange", () => document.fullscreenElement || enlarge(false));
  root.addEventListener("keydown", (event) => event.key === "Escape" && enlarge(false));

  on(".fd-link", async () => {
    if (!root.id) return explorer.note("This figure is not the book's, so it has no address.");
    writeAddress(explorer);
    const edited = explorer.origin().cells?.some(([source, original]) => source !== original);
    const caution = edited ? UNSHARED : "";
    try {
      await navigator.clipboard.writeText(location.href);
      explorer.note(`The address of this setting is copied.${caution}`);
    } catch {
      explorer.note(`The address of this setting is in the browser's address bar.${caution}`);
    }
  });
  on(".fd-picture", () => {
    if (!explorer.drawn) return explorer.note(UNDRAWN);
    const phrases = [
      ...phrasesOf(explorer).map((pair) => pair.join(" = ")),
      ...all(root, ".fd-readouts .fd-warning").map((warning) => warning.textContent),
    ];
    const canvas = picture(one(root, ".fd-panels"), view.panels, phrases);
    canvas.toBlob((made) => made && offer(`${name()}.png`, made));
  });
  on(".fd-csv", () => {
    if (!explorer.drawn) return explorer.note(UNDRAWN);
    offer(`${name()}.csv`, table(explorer));
  });
}
