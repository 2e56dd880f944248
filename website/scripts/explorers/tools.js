// The buttons under a figure: fill the screen, copy its address, save it.

import { all, offer, one } from "../dom.js";
import { writeAddress } from "./address.js";
import { picture, table } from "./saving.js";

/** @param {import("./explorer.js").Explorer} explorer */
export function connectTools(explorer) {
  const { root, view, controls } = explorer;
  /** @type {(selector: string, action: () => unknown) => void} */
  const on = (selector, action) => root.querySelector(selector)?.addEventListener("click", action);
  const name = () => root.id.replace(/^explorer-/, "") || "figure";
  const drawn = () => view.panels.length > 0 && !root.matches(".fd-impossible, [aria-busy=true]");

  // The class does the filling, since an iPhone has no full-screen mode for a figure.
  /** @param {boolean} large */
  const enlarge = (large) => {
    if (large === root.classList.contains("fd-large")) return;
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
    writeAddress(explorer);
    try {
      await navigator.clipboard.writeText(location.href);
      explorer.note("The address of this setting is copied.");
    } catch {
      explorer.note("The address of this setting is in the browser's address bar.");
    }
  });
  on(".fd-picture", async () => {
    if (!drawn()) return explorer.note("There is nothing to save until the figure is drawn.");
    const phrases = [
      ...controls.map(({ label, text }) => `${label} = ${text}`),
      ...all(root, ".fd-readouts > *").map((readout) => readout.textContent),
    ];
    const made = await picture(one(root, ".fd-panels"), view.panels, phrases);
    if (made) offer(`${name()}.png`, made);
  });
  on(".fd-csv", () => {
    if (!drawn()) return explorer.note("There is nothing to save until the figure is drawn.");
    offer(`${name()}.csv`, table(view.panels));
  });
}
