// A figure as a file: a picture, or its numbers.

import { all } from "../dom.js";
import { font } from "./marks.js";

/**
 * @import {Panel} from "./panel.js"
 * @import {Frame, Limits, Series, Values} from "./scenes.js"
 */

/** @type {Record<string, string>} */
const ON_THE_PLANE = { circles: "zeros", crosses: "poles", guide: "unit circle" };
/** @type {Record<string, string>} */
const LOOKS = { dashed: "dashed line", guide: "dashed line", shade: "shading" };
const [SHORT, OVERSHOOT] = [48, 2]; // as in website/page/store.py

/**
 * A quoted field that a spreadsheet will not take for a formula.
 * @param {string} text
 */
const quoted = (text) => `"${text.replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"`;

/**
 * A long curve is kept only as far as two panels beyond its own; further out it is left blank.
 * @param {Values} values
 * @param {Limits} limits
 */
function written(values, [low, high], whole = false) {
  const reach = 0.999 * OVERSHOOT * (high - low);
  return values.map((value) => {
    const cut =
      values.length > SHORT &&
      !whole &&
      Math.abs((value ?? 0) - (low + high) / 2) > reach + (high - low) / 2;
    return value === null || cut ? "" : String(Number(value.toPrecision(6)));
  });
}

/**
 * A figure's settings and read-outs, as names and values.
 * @param {import("./explorer.js").Explorer} explorer
 */
export function phrasesOf({ root, controls }) {
  const readouts = all(root, ".fd-readout").map(({ firstChild, lastChild }) => [
    firstChild?.textContent?.replace(/: $/, "") ?? "",
    lastChild?.textContent ?? "",
  ]);
  return [...controls.map(({ label, text }) => [label, text]), ...readouts];
}

/**
 * The name of each series: its entry in the legend, or else what it is, or else how it looks.
 * @param {Frame} frame
 * @param {Series[]} series
 */
function names(frame, series) {
  const isPlane = frame.equal && /real/i.test(frame.xlabel);
  const main = series.find(({ kind }) => ["line", "stems"].includes(kind));
  /** @type {Map<string, number>} */
  const counts = new Map();
  return series.map((marks) => {
    const { kind, color, label, x } = marks;
    const circle = x.every(
      (value, i) => Math.abs(Math.hypot(value ?? 0, marks.y[i] ?? 0) - 1) < 0.01,
    );
    const role = isPlane && (kind !== "guide" || circle) && ON_THE_PLANE[kind];
    // Several filters on one plane are told apart by colour, and the legend names their zeros.
    const owner = label || series.find((s) => s.color === color && s.kind === "circles")?.label;
    const looks = `${color === "ink" ? "black" : color} ${LOOKS[kind] ?? kind}`;
    const plain = label || (marks === main && frame.ylabel) || looks;
    const name = role ? [owner !== role && owner, role].filter(Boolean).join(": ") : plain;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count > 1 ? `${name} (${count})` : name;
  });
}

/**
 * The corners of each shaded box, as far as the panel shows it, with a gap after each box.
 * @param {Series} shade
 * @param {Frame} frame
 * @returns {[Values, Values]}
 */
function corners({ x, y }, { xlim, ylim }) {
  /** @type {(values: Values, limits: Limits, order: number[]) => Values} */
  const around = (values, [low, high], order) =>
    values.flatMap((_, i) =>
      i % 2 ? [] : [...order.map((k) => Math.max(low, Math.min(high, values[i + k] ?? 0))), null],
    );
  return [around(x, xlim, [0, 1, 1, 0, 0]), around(y, ylim, [0, 0, 1, 1, 0])];
}

/** @param {import("./explorer.js").Explorer} explorer */
export function table(explorer) {
  const rows = ["panel,series,x,y,x label,y label"];
  for (const { frame, series } of explorer.view.panels.flatMap(({ panel }) => panel ?? [])) {
    const units = `${quoted(frame.xlabel)},${quoted(frame.ylabel)}`;
    const named = names(frame, series);
    for (const [index, marks] of series.entries()) {
      if (marks.kind === "handles") continue;
      const [across, up] = marks.kind === "shade" ? corners(marks, frame) : [marks.x, marks.y];
      const ys = written(up, frame.ylim);
      for (const [i, x] of written(across, frame.xlim, frame.xlog).entries()) {
        const name = i in marks.texts ? `text: ${marks.texts[i]}` : named[index];
        rows.push(`${quoted(frame.title)},${quoted(name)},${x},${ys[i]},${units}`);
      }
    }
  }
  // A value that is text goes under "y label", so that the columns of x and y hold nothing but numbers.
  for (const [i, [name, value]] of phrasesOf(explorer).entries()) {
    const kind = i < explorer.controls.length ? "Settings" : "Read-outs";
    const isNumber = /^-?[\d.]+(e[+-]?\d+)?$/.test(value) && Number.isFinite(Number(value));
    rows.push(`${kind},${quoted(name)},,${isNumber ? `${value},,` : `,,${quoted(value)}`}`);
  }
  return new Blob(["\ufeff", rows.join("\r\n"), "\r\n"], { type: "text/csv" }); // the mark is for Excel
}

/**
 * The panels as they stand on the screen, with some phrases beneath.
 * @param {HTMLElement} holder
 * @param {Panel[]} panels
 * @param {string[]} phrases
 */
export function picture(holder, panels, phrases) {
  const box = holder.getBoundingClientRect();
  const canvas = document.createElement("canvas");
  const ctx = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const size = 13 * panels[0].zoom;
  ctx.font = font(size);
  const lines = [""];
  for (const word of phrases.join(";  ").split(" ")) {
    if (ctx.measureText(`${lines.at(-1)} ${word}`).width > box.width - 2 * size) lines.push("");
    lines[lines.length - 1] += ` ${word}`;
  }
  canvas.width = box.width * devicePixelRatio;
  canvas.height = (box.height + 1.4 * size * (lines.length + 0.5)) * devicePixelRatio;
  ctx.fillStyle = getComputedStyle(holder).getPropertyValue("--pst-color-background");
  ctx.fillRect(0, 0, canvas.width, canvas.height);
  ctx.scale(devicePixelRatio, devicePixelRatio);
  ctx.translate(-box.left, -box.top);
  ctx.textBaseline = "middle";
  for (const panel of panels) copy(ctx, panel);
  ctx.font = font(size);
  ctx.fillStyle = panels[0].color("text");
  for (const [i, line] of lines.entries()) {
    ctx.fillText(line, box.left + size, box.bottom + 1.4 * size * (i + 0.75));
  }
  return canvas;
}

/** @type {Record<string, string>} */
const KEYS = { line: "━", dashed: "╍", guide: "╍", circles: "○", crosses: "×", shade: "▒" };

/**
 * @param {CanvasRenderingContext2D} ctx
 * @param {Panel} panel
 */
function copy(ctx, panel) {
  if (!panel.plot || !panel.panel) return;
  const { x, y, width, height } = panel.plot.ctx.canvas.getBoundingClientRect();
  ctx.drawImage(panel.plot.ctx.canvas, x, y, width, height);
  const border = panel.plot.over.getBoundingClientRect();
  ctx.strokeStyle = panel.color("edge");
  ctx.strokeRect(border.x, border.y, border.width, border.height);
  for (const [i, part] of [panel.title, ...panel.legend.children].entries()) {
    const text = new Range();
    text.selectNodeContents(part);
    const [words, whole] = [text.getBoundingClientRect(), part.getBoundingClientRect()];
    const { fontWeight, fontSize, fontFamily } = getComputedStyle(part);
    const middle = words.top + words.height / 2;
    ctx.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    ctx.fillStyle = panel.color("text");
    ctx.fillText(part.textContent, words.left, middle, words.width);
    if (i === 0) continue;
    const [kind, color] = panel.panel.frame.legend[i - 1];
    ctx.fillStyle = panel.color(color);
    ctx.fillText(KEYS[kind] ?? "●", whole.left, middle);
  }
}
