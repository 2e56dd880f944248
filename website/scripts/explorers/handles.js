// Points on a panel that the reader can take hold of, by mouse, touch or keyboard.

import { element } from "../dom.js";

/**
 * @typedef {{label: string, drag: (x: number, y: number) => void,
 *   nudge: (across: number, up: number) => void}} Grip What moving one handle does.
 */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Handles {
  /** They are reused, so that one keeps the focus and the pointer. @type {HTMLElement[]} */
  #buttons = [];
  /** @type {Grip[]} */ #grips = [];
  /** @type {import("uplot") | undefined} */ #plot;

  /** @param {(name: string) => Grip} gripOf */
  constructor(gripOf) {
    this.gripOf = gripOf;
  }

  /**
   * @param {import("uplot")} plot
   * @param {import("./scenes.js").Series[]} series
   */
  place(plot, series) {
    const points = series
      .filter(({ kind }) => kind === "handles")
      .flatMap(({ x, y, texts }) => texts.map((name, i) => ({ name, x: x[i] ?? 0, y: y[i] ?? 0 })));
    this.#plot = plot;
    this.#grips = points.map(({ name }) => this.gripOf(name));
    for (const spare of this.#buttons.splice(points.length)) spare.remove();
    const [width, height] = [plot.over.clientWidth, plot.over.clientHeight];
    for (const [i, { name, x, y }] of points.entries()) {
      this.#buttons[i] ??= this.#create(i);
      const button = this.#buttons[i];
      if (button.parentElement !== plot.over) plot.over.append(button);
      button.setAttribute("aria-label", `${this.#grips[i].label}: drag it, or use the arrow keys`);
      button.tabIndex = points[i - 1]?.name === name ? -1 : 0; // a conjugate only follows
      button.style.left = `${Math.max(0, Math.min(width, plot.valToPos(x, "x")))}px`;
      button.style.top = `${Math.max(0, Math.min(height, plot.valToPos(y, "y")))}px`;
    }
  }

  /**
   * Handles overlap, and the one on top may not be the one that the reader aimed at.
   * @param {PointerEvent} event
   * @param {HTMLElement} hit It wins a tie.
   */
  #nearest({ clientX, clientY }, hit) {
    /** @param {HTMLElement} button */
    const distance = (button) => {
      const { x, y, width, height } = button.getBoundingClientRect();
      return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
    };
    return this.#buttons.reduce((best, b) => (distance(b) < distance(best) ? b : best), hit);
  }

  /** @param {number} index */
  #create(index) {
    const button = Object.assign(element("button", "fd-handle"), { type: "button" });
    button.addEventListener("pointerdown", (event) => {
      event.stopPropagation();
      this.#nearest(event, button).setPointerCapture(event.pointerId);
    });
    button.addEventListener("lostpointercapture", () => button.focus({ preventScroll: true }));
    button.addEventListener("pointermove", (event) => {
      const plot = this.#plot;
      if (!plot || !button.hasPointerCapture(event.pointerId)) return;
      event.stopPropagation();
      const { left, top } = plot.over.getBoundingClientRect();
      const [x, y] = [
        plot.posToVal(event.clientX - left, "x"),
        plot.posToVal(event.clientY - top, "y"),
      ];
      this.#grips[index].drag(x, y);
    });
    button.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      event.stopPropagation(); // the theme turns the page on these keys
      this.#grips[index].nudge(...ARROWS[event.key]);
    });
    return button;
  }
}
