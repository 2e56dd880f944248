// Put a scene into a figure: its panels, read-outs, warnings and listings.

import { button, element, one } from "../dom.js";
import { Panel } from "./panel.js";

/** @import {PanelData, Scene} from "./scenes.js" */

/** @type {Set<View>} */
const views = new Set();

/** Draw every figure again, in the colours of the present theme. */
export function restyleViews() {
  for (const view of views) for (const panel of view.panels) panel.restyle();
}

new MutationObserver(restyleViews).observe(document.documentElement, {
  attributeFilter: ["data-theme"],
});

export class View {
  /** @type {Panel[]} */ panels = [];

  /**
   * @param {HTMLElement} root
   * @param {(name: string) => import("./handles.js").Grip} gripOf
   */
  constructor(root, gripOf) {
    this.gripOf = gripOf;
    this.root = root;
  }

  dispose() {
    for (const panel of this.panels.splice(0)) panel.dispose();
    views.delete(this);
  }

  /** @param {Scene} scene */
  show(scene) {
    views.add(this);
    this.root.classList.toggle("fd-impossible", Boolean(scene.error));
    one(this.root, ".fd-error").textContent = scene.error;
    if (!scene.error) this.#showPanels(scene.panels);
    one(this.root, ".fd-readouts").replaceChildren(
      ...scene.readouts.map(([name, value]) => {
        const readout = element("span", "fd-readout", `${name}: `);
        readout.append(element("b", "", value));
        return readout;
      }),
      ...scene.warnings.map((warning) => element("p", "fd-warning", `Warning: ${warning}`)),
    );
    this.#showListings(scene.listings);
  }

  /** @param {PanelData[]} panels */
  #showPanels(panels) {
    const holder = one(this.root, ".fd-panels");
    for (const spare of this.panels.splice(panels.length)) spare.dispose();
    while (holder.children.length > panels.length) holder.lastChild?.remove();
    while (holder.children.length < panels.length) holder.append(element("div", "fd-panel"));
    for (const [i, panel] of panels.entries()) {
      this.panels[i] ??= new Panel(/** @type {HTMLElement} */ (holder.children[i]), this.gripOf);
      this.panels[i].show(panel);
    }
  }

  /**
   * The folds are reused, so one that the reader has opened stays open as the sliders move.
   * @param {[string, string][]} listings
   */
  #showListings(listings) {
    const holder = one(this.root, ".fd-listings");
    while (holder.children.length < listings.length) {
      const code = Object.assign(element("pre", ""), { tabIndex: 0 });
      const copy = button("fd-copy", "Copy", () => {
        getSelection()?.selectAllChildren(code);
        navigator.clipboard?.writeText(code.textContent);
      });
      holder
        .appendChild(element("details", "fd-listing"))
        .append(element("summary", ""), copy, code);
    }
    for (const [i, fold] of [...holder.children].entries()) {
      fold.toggleAttribute("hidden", i >= listings.length);
      [one(fold, "summary").textContent, one(fold, "pre").textContent] = listings[i] ?? ["", ""];
    }
  }
}
