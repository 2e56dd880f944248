// Paint the series of a panel on its canvas.

/** @typedef {[number, number]} Point */

/** @type {Record<string, number[]>} */
const DASHES = { dashed: [6, 3], guide: [5, 4] };
/** @type {Record<string, number>} */
const WIDTHS = { guide: 1.2, stems: 1.2, circles: 1.5 };
const CURVES = ["line", "dashed", "guide"];

/** @param {number} size */
export const font = (size) => `${size}px system-ui, sans-serif`;

/**
 * @param {import("uplot")} plot
 * @param {import("./scenes.js").Series} series
 * @param {string} color
 * @param {number} pixel The size on the canvas of one unit of line width or type.
 */
export function paint(plot, series, color, pixel) {
  if (series.kind === "handles") return; // they are buttons
  const { ctx, bbox } = plot;
  /** @type {(value: number, scale: string) => number} */
  const place = (value, scale) => Math.max(-1e5, Math.min(1e5, plot.valToPos(value, scale, true)));
  const points = series.x.map((x, i) => {
    const y = series.y[i];
    return x === null || y === null ? null : /** @type {Point} */ ([place(x, "x"), place(y, "y")]);
  });
  const present = points.filter((point) => point !== null);
  const spill = series.kind === "dots" ? 4 * pixel : 0; // a dot on the border stays whole
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left - spill, bbox.top - spill, bbox.width + 2 * spill, bbox.height + 2 * spill);
  ctx.clip();
  ctx.lineJoin = "round";
  ctx.strokeStyle = ctx.fillStyle = color;
  ctx.lineWidth = pixel * (WIDTHS[series.kind] ?? 1.9);
  ctx.setLineDash((DASHES[series.kind] ?? []).map((dash) => dash * pixel));
  ctx.beginPath();
  if (CURVES.includes(series.kind)) {
    for (const [i, point] of points.entries()) {
      if (point) ctx[points[i - 1] ? "lineTo" : "moveTo"](...point);
    }
    ctx.stroke();
  } else if (series.kind === "shade") {
    ctx.globalAlpha = 0.2;
    for (let i = 0; i + 1 < present.length; i += 2) {
      const [[left, low], [right, high]] = [present[i], present[i + 1]];
      ctx.fillRect(left, low, right - left, high - low);
    }
  } else if (series.kind === "labels" || series.kind === "captions") {
    const centred = series.kind === "captions";
    const [across, up] = centred ? [0, 0] : [6 * pixel, 2 * pixel];
    ctx.font = font((centred ? 13 : 12) * pixel);
    ctx.textAlign = centred ? "center" : "left";
    ctx.textBaseline = centred ? "middle" : "bottom";
    for (const [i, point] of points.entries()) {
      if (point) ctx.fillText(series.texts[i], point[0] + across, point[1] - up);
    }
  } else {
    paintMarkers(ctx, series.kind, present, place(0, "y"), pixel);
  }
  ctx.restore();
}

/**
 * @param {CanvasRenderingContext2D} ctx
 * @param {string} kind
 * @param {Point[]} points
 * @param {number} baseline
 * @param {number} pixel
 */
function paintMarkers(ctx, kind, points, baseline, pixel) {
  const crowded = points.length > 70;
  const r = pixel * ({ stems: crowded ? 0.8 : 2, dots: 3.2 }[kind] ?? 4);
  for (const [x, y] of points) {
    if (kind === "crosses") {
      for (const slant of [r, -r]) {
        ctx.moveTo(x - r, y - slant);
        ctx.lineTo(x + r, y + slant);
      }
      continue;
    }
    if (kind === "stems") {
      ctx.moveTo(x, baseline);
      ctx.lineTo(x, y);
    }
    ctx.moveTo(x + r, y);
    ctx.arc(x, y, r, 0, 2 * Math.PI);
  }
  if (kind === "dots" || kind === "stems") ctx.fill();
  if (kind !== "dots") ctx.stroke();
}
