// A figure as a file: a picture, or its numbers.

import { font } from "./marks.js";

/**
 * @import {Panel} from "./panel.js"
 * @import {Limits, Values} from "./scenes.js"
 */

const NOT_DATA = ["shade", "labels", "captions", "handles"];
const [SHORT, OVERSHOOT] = [48, 2]; // as in fdlib/book/explorers/store.py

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

/** @param {Panel[]} panels */
export function table(panels) {
  const rows = ["panel,series,x,y,x label,y label"];
  for (const { frame, series } of panels.flatMap(({ panel }) => panel ?? [])) {
    const units = `${quoted(frame.xlabel)},${quoted(frame.ylabel)}`;
    for (const [index, marks] of series.entries()) {
      if (NOT_DATA.includes(marks.kind)) continue;
      const names = `${quoted(frame.title)},${quoted(marks.label || `${marks.kind} ${index + 1}`)}`;
      const ys = written(marks.y, frame.ylim);
      for (const [i, x] of written(marks.x, frame.xlim, frame.xlog).entries()) {
        rows.push(`${names},${x},${ys[i]},${units}`);
      }
    }
  }
  return new Blob(["\ufeff", rows.join("\r\n"), "\r\n"], { type: "text/csv" }); // the mark is for Excel
}

/**
 * The panels as they stand on the screen, with some phrases beneath.
 * @param {HTMLElement} holder
 * @param {Panel[]} panels
 * @param {string[]} phrases
 * @returns {Promise<Blob | null>}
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
  return new Promise((resolve) => canvas.toBlob(resolve));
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
