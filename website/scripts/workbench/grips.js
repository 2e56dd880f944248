// Drag the corners of the mask. website/page/workbench/grips.py says which number each rewrites.

import { one } from "../dom.js";
import { python } from "../worker/python.js";

/**
 * @import {Reply, Workbench} from "./bench.js"
 * @import {Texts} from "./form.js"
 * @import {PanelData, Scene} from "../explorers/scenes.js"
 * @typedef {{field: string, index: number, low: number, high: number, offset: number, scale: number}} Slot
 * @typedef {{panel: string, label: string, x: Slot, y?: Slot, level?: number}} Corner
 */

const AXES = /** @type {const} */ (["x", "y"]);
const SLACK = 6; // pixels that the pointer must go in a direction before that number follows
const NUDGE = 8; // pixels for an arrow key, at most

/** The greatest 1, 2 or 5 times a power of ten that is no more than this. @param {number} size */
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([5, 2].find((m) => m * power <= size) ?? 1);
}

export class Grips {
  /** While a grip is held, the axes stay. @type {{limits: Texts, from: number[], free: boolean[], moved?: boolean} | undefined} */
  held;
  /** @type {Corner[]} */ #corners = [];
  /** @type {Texts} */ #texts = {};
  /** @type {string[]} */ #names = [];
  /** @type {PanelData[]} */ #panels = [];

  /** @param {Workbench} bench */
  constructor(bench) {
    this.bench = bench;
    const { root } = bench;
    const early = { capture: true };
    root.addEventListener("pointerdown", (event) => this.#take(event), early);
    root.addEventListener(
      "pointermove",
      ({ clientX, clientY }) => {
        const { held } = this;
        for (const [i, now] of held ? [clientX, clientY].entries() : []) {
          if (held) held.free[i] ||= Math.abs(now - held.from[i]) > SLACK;
        }
      },
      early,
    );
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, () => {
        const moved = this.held?.moved;
        this.held = undefined;
        one(root, ".fd-readouts").removeAttribute("style");
        if (moved) bench.update();
      });
    }
  }

  /** @param {PointerEvent} event */
  #take({ target, clientX, clientY }) {
    if (!(target instanceof Element && target.matches(".fd-handle"))) return;
    const i = this.bench.view.panels.findIndex(({ root }) => root.contains(target));
    const { xlim, ylim } = this.#panels[i].frame;
    const limits = { [`zoom_${this.#names[i]}`]: [...xlim, ...ylim].join(" ") };
    this.held = { limits, from: [clientX, clientY], free: [false, false] };
    // Read-outs that grew or shrank would move the plot from under the pointer.
    const readouts = one(this.bench.root, ".fd-readouts");
    Object.assign(readouts.style, { height: `${readouts.offsetHeight}px`, overflow: "hidden" });
    python.prepare();
  }

  /**
   * Put the grips on a scene that is about to be shown.
   * @param {Scene} scene
   * @param {Reply} reply
   */
  add(scene, { grips = [], texts = {}, panels = [] }) {
    [this.#names, this.#panels] = [panels, scene.panels];
    // The scenes of a drag lag behind the pointer, and must not pull the grip back.
    if (!this.held) {
      this.#texts = { ...texts };
      this.#corners = grips.filter(({ panel, x }) => {
        const [low, high] = scene.panels[panels.indexOf(panel)].frame.xlim;
        return low <= this.#value(x) && this.#value(x) <= high;
      });
    }
    this.#place();
  }

  /** @param {Slot} slot */
  #value({ field, index }) {
    return Number(this.#texts[field].split(/\s/)[index]);
  }

  /** @param {Slot} slot */
  #coordinate(slot) {
    return (this.#value(slot) - slot.offset) / slot.scale;
  }

  #place() {
    for (const [i, panel] of this.#panels.entries()) {
      const here = this.#corners.filter((corner) => corner.panel === this.#names[i]);
      const handles = {
        kind: "handles",
        color: "grey",
        label: "",
        texts: here.map((corner) => String(this.#corners.indexOf(corner))),
        x: here.map(({ x }) => this.#coordinate(x)),
        y: here.map(({ y, level }) => (y ? this.#coordinate(y) : (level ?? 0))),
      };
      panel.series = [...panel.series.filter(({ kind }) => kind !== "handles"), handles];
    }
  }

  /**
   * @param {string} number
   * @returns {import("../explorers/handles.js").Grip}
   */
  grip(number) {
    const corner = this.#corners[Number(number)];
    return {
      label: corner?.label ?? "",
      drag: (...to) => this.#move(corner, 1.5, (i) => (this.held?.free[i] ? to[i] : undefined)),
      nudge: (...by) =>
        this.#move(corner, NUDGE, (i, now, step) => (by[i] ? now + by[i] * step : undefined)),
    };
  }

  /**
   * @param {Corner} corner
   * @param {number} pixels The numbers are rounded to a step of at most this size on the screen.
   * @param {(axis: number, now: number, step: number) => number | undefined} aim
   */
  #move(corner, pixels, aim) {
    const { view, form } = this.bench;
    const { plot } = view.panels[this.#names.indexOf(corner.panel)];
    let moved = false;
    for (const [i, axis] of AXES.entries()) {
      const slot = corner[axis];
      if (!slot || !plot) continue;
      const now = this.#coordinate(slot);
      const step = roundStep(
        Math.abs(plot.posToVal(plot.valToPos(now, axis) + pixels, axis) - now),
      );
      const to = aim(i, now, step);
      if (to === undefined || slot.high - slot.low < 3 * step) continue;
      const wanted = slot.offset + slot.scale * to;
      const allowed = Math.min(Math.max(wanted, slot.low + step), slot.high - step);
      const value = Number((Math.round(allowed / step) * step).toPrecision(12));
      if (value === this.#value(slot)) continue;
      const parts = this.#texts[slot.field].split(/(\s)/);
      parts[2 * slot.index] = String(value);
      this.#texts[slot.field] = parts.join("");
      form.set({ [slot.field]: this.#texts[slot.field] });
      form.loose.delete(slot.field);
      moved = true;
    }
    if (!moved) return;
    if (this.held) this.held.moved = true;
    this.#place();
    for (const panel of view.panels.slice(0, 2)) panel.draw();
    this.bench.update();
  }
}
