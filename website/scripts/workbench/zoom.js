// Zoom a panel, by dragging a box or by its buttons. Python then draws the new range afresh.

import { button, element, one } from "../dom.js";

/**
 * @import {Workbench} from "./bench.js"
 * @import {Panel} from "../explorers/panel.js"
 * @import {Limits} from "../explorers/scenes.js"
 */

const LEAST = 12; // pixels; a box that is lower than this zooms the horizontal axis alone
const NARROWEST = 1e-4; // of the size of its limits, which are sent with six digits
const SPECTRA = ["zoom_gain", "zoom_detail", "zoom_delay", "zoom_phase"];
const EDGES = ["passband", "stopband", "bands", "span"];
/** The zoom whose height may hide each tolerance. @type {Record<string, string>} */
const LEVELS = { ripple_db: "zoom_detail", attenuation_db: "zoom_gain" };
const WORDS = /[^\s,;()[\]]+/g;
/** The sign, the name, and the new range in units of the old. @type {[string, string, Limits][]} */
const MOVES = [
  ["‹", "Move left", [-0.4, 0.6]],
  ["›", "Move right", [0.4, 1.4]],
  ["−", "Zoom out", [-0.5, 1.5]],
  ["+", "Zoom in", [0.25, 0.75]],
];

export class Zoom {
  /** @param {Workbench} bench */
  constructor(bench) {
    this.bench = bench;
  }

  forget() {
    const { form } = this.bench;
    const zooms = Object.keys(form.values).filter((name) => name.startsWith("zoom_"));
    form.set(Object.fromEntries(zooms.map((name) => [name, ""])));
  }

  /**
   * Undo any zoom that would hide what has just been typed.
   * @param {string} name The field's.
   * @param {string} before Its earlier text.
   */
  reveal(name, before) {
    const { form } = this.bench;
    /** The first two words of each line. @param {string} text */
    const edges = (text) =>
      text.split("\n").flatMap((line) => line.match(WORDS)?.slice(0, 2) ?? []);
    const old = edges(before);
    const typed = edges(form.values[name]).filter((word) => !old.includes(word));
    for (const field of SPECTRA.filter((field) => form.values[field])) {
      const [low, high] = form.values[field].split(" ").map(Number);
      if (EDGES.includes(name) && !typed.every((word) => low <= +word && +word <= high)) {
        form.set({ [field]: "" });
      } else if (LEVELS[name] === field) form.set({ [field]: `${low} ${high}` });
    }
  }

  /** @param {string[]} names Those of the panels, in order. */
  equip(names) {
    for (const [i, panel] of this.bench.view.panels.entries()) {
      const field = `zoom_${names[i]}`;
      if (!panel.root.querySelector(".fd-zoom")) this.#connect(panel, field);
      const tools = one(panel.root, ".fd-zoom");
      tools.setAttribute("aria-label", `Zoom: ${panel.title.textContent}`);
      const zoomed = Boolean(this.bench.form.values[field]);
      if (!zoomed && tools.querySelector(":is(.fd-whole, .fd-pan):focus")) {
        one(tools, ":scope > :last-child").focus({ preventScroll: true }); // that button is going
      }
      panel.root.classList.toggle("fd-zoomed", zoomed);
    }
  }

  /**
   * @param {Panel} panel
   * @param {string} field
   */
  #connect(panel, field) {
    const whole = () => this.bench.form.choose(field, "");
    const tools = panel.root.appendChild(element("div", "fd-zoom"));
    tools.setAttribute("role", "group");
    for (const [sign, title, range] of MOVES) {
      const pans = title.startsWith("Move");
      const move = button(pans ? "fd-pan" : "", sign, () => {
        const plane = panel.panel?.frame.equal;
        this.#zoom(panel, field, range, plane ? (pans ? [0, 1] : range) : undefined);
      });
      tools.append(Object.assign(move, { title, ariaLabel: title }));
    }
    tools.prepend(Object.assign(button("fd-whole", "All", whole), { title: "Undo the zoom" }));
    panel.area.addEventListener("dblclick", whole);
    panel.area.addEventListener("pointerdown", (event) => this.#select(panel, field, event));
  }

  /**
   * @param {Panel} panel
   * @param {string} field
   * @param {PointerEvent} start
   */
  #select(panel, field, start) {
    const over = panel.plot?.over;
    if (!over?.contains(/** @type {Node} */ (start.target)) || start.button) return;
    const { left, top, width, height } = over.getBoundingClientRect();
    const box = over.appendChild(element("div", "fd-box"));
    /** @type {(a: number, b: number, from: number, size: number) => Limits | undefined} */
    const shares = (a, b, from, size) => {
      const [low, high] = [Math.min(a, b), Math.max(a, b)].map((at) =>
        Math.min(Math.max((at - from) / size, 0), 1),
      );
      return (high - low) * size < LEAST ? undefined : [low, high];
    };
    const ended = new AbortController();
    /** @param {PointerEvent} event */
    const follow = (event) => {
      const x = shares(start.clientX, event.clientX, left, width);
      const y = shares(start.clientY, event.clientY, top, height);
      const [[a, b], [c, d]] = [x ?? [0, 0], y ?? [0, 1]];
      box.style.inset = [c, 1 - b, 1 - d, a].map((share) => `${100 * share}%`).join(" ");
      if (event.type === "pointermove") return;
      ended.abort();
      box.remove();
      if (!x || event.type === "pointercancel") return;
      const level = 1 - (start.clientY - top) / height;
      if (y) this.#zoom(panel, field, x, [1 - d, 1 - c]);
      else if (panel.panel?.frame.equal) this.#zoom(panel, field, x, [level - 0.02, level + 0.02]);
      else this.#zoom(panel, field, x);
    };
    for (const type of /** @type {const} */ (["pointermove", "pointerup", "pointercancel"])) {
      addEventListener(type, follow, { signal: ended.signal });
    }
  }

  /**
   * The curves that are there are stretched at once, while Python computes better ones.
   * @param {Panel} panel
   * @param {string} field
   * @param {Limits} across As shares of the present range.
   * @param {Limits} [up] Without it, Python fits the height to the curves.
   */
  #zoom(panel, field, across, up) {
    if (!panel.panel) return;
    const { frame } = panel.panel;
    /** @type {(limits: Limits, shares: Limits, log?: boolean) => Limits} */
    const part = ([low, high], shares, log) => {
      const at = shares.map((t) => (log ? low * (high / low) ** t : low + t * (high - low)));
      return [Number(at[0].toPrecision(6)), Number(at[1].toPrecision(6))];
    };
    const xlim = part(panel.limits.x, across, frame.xlog);
    const ylim = up && part(panel.limits.y, up);
    for (const [low, high] of ylim ? [xlim, ylim] : [xlim]) {
      const size = Math.max(Math.abs(low), Math.abs(high));
      if (high - low <= NARROWEST * size || size > 1e12 || size < 1e-20) return;
    }
    Object.assign(frame, { xlim, ylim: ylim ?? frame.ylim });
    panel.draw();
    this.bench.form.choose(field, [...xlim, ...(ylim ?? [])].join(" "));
  }
}
