// One panel of a scene. uPlot supplies the canvas, the scales, the axes and the grid.

import "../language.js";
import uPlot from "uplot";
import { element } from "../dom.js";
import { Handles } from "./handles.js";
import { font, paint } from "./marks.js";

/** @import {Frame, Limits, PanelData, Series} from "./scenes.js" */

const [LEFT, RIGHT, TOP, BOTTOM, LABEL] = [58, 18, 8, 40, 16]; // margins in CSS pixels
const TITLE = 13.6; // the size of its type
const TICK_STEPS = Array.from({ length: 60 }, (_, i) =>
  [1, 2, 5].map((m) => Number(`${m}e${i - 30}`)),
).flat();
/** 1, 2, 5 over a few decades, and otherwise only the powers of ten. @type {uPlot.Axis} */
const LOG_AXIS = {
  splits: (_, __, min, max) =>
    TICK_STEPS.filter((v, i) => v >= min && v <= max && (max / min < 200 || i % 3 === 0)),
  filter: (_, ticks) => ticks.map((v, i) => (i % Math.ceil(ticks.length / 7) ? null : v)),
};
const AXES = /** @type {const} */ (["x", "y"]);

/** @param {Frame} frame */
const hasAxes = (frame) => Boolean(frame.xlabel || frame.ylabel);

/** @param {number} value */
function format(value, digits = 7) {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const text = size && (size < 1e-4 || size >= 1e6) ? rounded.toExponential() : String(rounded);
  return text.replace(/-/g, "−");
}

/**
 * A hovered value, to about a five-thousandth of the axis: finer digits are not stored.
 * @param {number} value
 * @param {Limits} limits
 */
function reading(value, [low, high], logarithmic = false) {
  if (logarithmic) return format(value, 4);
  const step = 10 ** Math.ceil(Math.log10((high - low) / 20000));
  return format(Math.round(value / step) * step, 10);
}

export class Panel {
  /** @type {PanelData | undefined} */ panel;
  /** @type {uPlot | undefined} */ plot;
  /** @type {{x: Limits, y: Limits}} */ limits = { x: [0, 1], y: [0, 1] };
  /** @type {Record<string, string>} */ #colors = {};
  zoom = 1; // lines, marks and margins grow with the type
  title = element("div", "fd-title");
  legend = element("div", "fd-legend");
  area = element("div", "fd-area");
  tip = element("div", "fd-tip");
  marker = element("div", "fd-marker");
  #resizing = new ResizeObserver(() => this.restyle());

  /**
   * @param {HTMLElement} root
   * @param {Handles["gripOf"]} gripOf
   */
  constructor(root, gripOf) {
    this.root = root;
    this.handles = new Handles(gripOf);
    root.append(this.title, this.legend, this.area);
    this.#resizing.observe(this.area);
  }

  dispose() {
    this.#resizing.disconnect();
    this.plot?.destroy();
    this.root.remove();
  }

  /** Draw again, after a change of theme or of size. */
  restyle() {
    const zoom = Number.parseFloat(getComputedStyle(this.title).fontSize) / TITLE;
    if (Math.abs(zoom - this.zoom) > 0.05) {
      this.zoom = zoom;
      this.#discardPlot();
    }
    this.#colors = {};
    this.draw();
  }

  #discardPlot() {
    this.plot?.destroy();
    this.plot = undefined;
  }

  /** @param {string} name */
  color(name) {
    this.#colors[name] ||= getComputedStyle(this.root).getPropertyValue(`--fd-${name}`);
    return this.#colors[name];
  }

  /** @param {PanelData} panel */
  show(panel) {
    if (panel.entry === this.panel?.entry) return;
    const [before, frame] = [this.panel?.frame, panel.frame];
    this.panel = panel;
    if (before?.title !== frame.title) this.title.textContent = frame.title;
    if (JSON.stringify(before?.legend) !== JSON.stringify(frame.legend)) {
      this.legend.replaceChildren(
        ...frame.legend.map(([kind, color, label]) => {
          const entry = element("span", `fd-key-${kind}`, label);
          entry.style.setProperty("--key", `var(--fd-${color})`);
          return entry;
        }),
      );
    }
    const fixed = /** @type {const} */ (["xlabel", "ylabel", "xlog", "equal"]);
    if (fixed.some((key) => before?.[key] !== frame[key])) this.#discardPlot();
    this.draw();
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.area;
    if (!this.panel || width <= LEFT + RIGHT || height <= TOP + BOTTOM) return;
    const { frame } = this.panel;
    const limits = { x: frame.xlim, y: frame.ylim };
    if (frame.equal) {
      const [left, bottom] = hasAxes(frame) ? [LEFT, BOTTOM] : [RIGHT, TOP];
      const room = { x: width / this.zoom - left - RIGHT, y: height / this.zoom - TOP - bottom };
      const unit = Math.max(...AXES.map((k) => (limits[k][1] - limits[k][0]) / room[k]));
      for (const k of AXES) {
        const middle = (limits[k][0] + limits[k][1]) / 2;
        limits[k] = [middle - (unit * room[k]) / 2, middle + (unit * room[k]) / 2];
      }
    }
    this.limits = limits;
    this.plot ??= this.#create(frame, width, height);
    const { plot } = this;
    this.#hideTip();
    plot.batch(() => {
      if (width !== plot.width || height !== plot.height) plot.setSize({ width, height });
      plot.setData([limits.x, limits.y]);
    });
  }

  /**
   * @param {Frame} frame
   * @param {number} width
   * @param {number} height
   */
  #create(frame, width, height) {
    const show = hasAxes(frame);
    /** @param {number} size */
    const zoomed = (size) => Math.round(size * this.zoom);
    const [top, right] = [TOP, RIGHT].map(zoomed);
    /** @type {(label: string, size: number, space: number) => uPlot.Axis} */
    const axis = (label, size, space) => ({
      show,
      label,
      space: zoomed(space),
      incrs: TICK_STEPS,
      size: zoomed(size - LABEL),
      labelSize: zoomed(LABEL),
      gap: 3,
      font: font(zoomed(12)),
      labelFont: font(zoomed(12)),
      stroke: () => this.color("text"),
      grid: { stroke: () => this.color("grid"), width: 1 },
      ticks: { show: false },
      values: (_, ticks) => ticks.map((v) => (v === null ? "" : format(v))),
    });
    /** @type {uPlot.Axis.Size} */
    const roomForTicks = (_, texts) =>
      zoomed(Math.max(LEFT - LABEL, ...(texts ?? []).map((text) => 8 * text.length)));
    /** @type {uPlot.Options} */
    const options = {
      width,
      height,
      padding: show ? [top, right, 0, 0] : [top, right, top, right],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, distr: frame.xlog ? 3 : 1, range: () => this.limits.x },
        y: { range: () => this.limits.y },
      },
      axes: [
        { ...axis(frame.xlabel, BOTTOM, 44), ...(frame.xlog && LOG_AXIS) },
        { ...axis(frame.ylabel, LEFT, 22), ...(!frame.equal && { size: roomForTicks }) },
      ],
      // Each series has abscissas of its own, so the marks are painted in the draw hook.
      series: [{}, { paths: () => null, points: { show: false } }],
      hooks: { draw: [(plot) => this.#paint(plot)] },
    };
    const plot = new uPlot(options, [this.limits.x, this.limits.y], this.area);
    plot.over.hidden = !show; // a drawing has no border, and no values to hover over
    plot.over.append(this.marker, this.tip);
    for (const type of /** @type {const} */ (["pointermove", "pointerdown"])) {
      plot.over.addEventListener(type, (event) => this.#hover(plot, event));
    }
    plot.over.addEventListener("pointerleave", (e) => e.pointerType === "mouse" && this.#hideTip());
    return plot;
  }

  /** @param {uPlot} plot */
  #paint(plot) {
    for (const series of this.panel?.series ?? []) {
      paint(plot, series, this.color(series.color), uPlot.pxRatio * this.zoom);
    }
    this.handles.place(plot, this.panel?.series ?? []);
    Object.assign(this.root, { drawn: this.panel }); // what is on the canvas, for the browser tests
  }

  /**
   * @param {uPlot} plot
   * @param {PointerEvent} event
   */
  #hover(plot, event) {
    if (!this.panel) return;
    const { frame } = this.panel;
    const box = plot.over.getBoundingClientRect();
    /** @type {{distance: number, series: Series, x: number, y: number, left: number, top: number} | undefined} */
    let best;
    for (const series of this.panel.series) {
      if (["shade", "labels", "guide", "handles"].includes(series.kind)) continue;
      for (const [i, x] of series.x.entries()) {
        const y = series.y[i];
        if (x === null || y === null) continue;
        const [left, top] = [plot.valToPos(x, "x"), plot.valToPos(y, "y")];
        if (left < -1 || left > box.width + 1 || top < -1 || top > box.height + 1) continue;
        // Along a curve the pointer chooses mainly by abscissa; in a plane, by distance.
        const [across, up] = [event.clientX - box.left - left, event.clientY - box.top - top];
        const distance = Math.hypot(across, (frame.equal ? 1 : 0.15) * up);
        if (!best || distance < best.distance) best = { distance, series, x, y, left, top };
      }
    }
    if (!best) return;
    const name = best.series.label ? `${best.series.label}: ` : "";
    const x = reading(best.x, this.limits.x, frame.xlog);
    this.tip.textContent = `${name}${x}, ${reading(best.y, this.limits.y)}`;
    this.tip.hidden = this.marker.hidden = false;
    const left = Math.min(best.left + 8, box.width - this.tip.offsetWidth);
    const top = best.top + (best.top > 34 ? -30 : 10);
    Object.assign(this.tip.style, { left: `${left}px`, top: `${top}px` });
    Object.assign(this.marker.style, { left: `${best.left}px`, top: `${best.top}px` });
  }

  #hideTip() {
    this.tip.hidden = this.marker.hidden = true;
  }
}
