// Draw one panel of a scene. uPlot supplies the canvas, the scales, the axes and the grid.
"use strict";
window.fdlib = window.fdlib || {};

(function () {
  const LEFT = 58, RIGHT = 18, TOP = 8, BOTTOM = 40, LABEL = 16; // margins in CSS pixels
  const FONT = "12px system-ui, sans-serif";
  const DASHES = { dashed: [6, 3], guide: [5, 4] };
  const TICK_STEPS = Array.from({ length: 60 }, (_, i) => [1, 2, 5].map((m) => Number(`${m}e${i - 30}`))).flat();
  const LOG_AXIS = { // 1, 2, 5 over a few decades, and otherwise only the powers of ten
    splits: (_, __, min, max) =>
      TICK_STEPS.filter((v, i) => v >= min && v <= max && (max / min < 200 || i % 3 === 0)),
    filter: (_, ticks) => ticks.map((v, i) => (i % Math.ceil(ticks.length / 7) ? null : v)),
  };
  const CURVES = ["line", "dashed", "guide"];

  const roomForTicks = (_, texts) => Math.max(LEFT - LABEL, ...(texts ?? []).map((text) => 8 * text.length));
  const hasAxes = (frame) => Boolean(frame.xlabel || frame.ylabel);

  function element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  function format(value, digits = 7) {
    const size = Math.abs(value);
    const rounded = Number(value.toPrecision(digits));
    const text = size && (size < 1e-4 || size >= 1e6) ? rounded.toExponential() : String(rounded);
    return text.replace(/-/g, "−");
  }

  // A hovered value, to about a five-thousandth of the axis: finer digits are not stored.
  function reading(value, scale) {
    if (scale.distr === 3) return format(value, 4);
    const step = 10 ** Math.ceil(Math.log10((scale.max - scale.min) / 20000));
    return format(Math.round(value / step) * step, 10);
  }

  fdlib.element = element;

  fdlib.Panel = class {
    constructor(root) {
      this.root = root;
      this.title = element("div", "fd-title");
      this.legend = element("div", "fd-legend");
      this.area = element("div", "fd-area");
      this.tip = element("div", "fd-tip");
      this.marker = element("div", "fd-marker");
      root.append(this.title, this.legend, this.area);
      this.readColors();
      new ResizeObserver(() => this.draw()).observe(this.area);
    }

    readColors() {
      const style = getComputedStyle(this.root);
      const known = {};
      this.color = (name) => (known[name] ??= style.getPropertyValue(`--fd-${name}`));
    }

    show(panel) {
      if (panel.number === this.panel?.number) return;
      const [before, frame] = [this.panel?.frame, panel.frame];
      this.panel = panel;
      if (before?.title !== frame.title) this.title.textContent = frame.title;
      if (JSON.stringify(before?.legend) !== JSON.stringify(frame.legend)) {
        this.legend.replaceChildren(...frame.legend.map(([kind, color, label]) => {
          const entry = element("span", `fd-key-${kind}`, label);
          entry.style.setProperty("--key", `var(--fd-${color})`);
          return entry;
        }));
      }
      if (["xlabel", "ylabel", "xlog", "equal"].some((key) => before?.[key] !== frame[key])) {
        this.plot?.destroy();
        this.plot = null;
      }
      this.draw();
    }

    draw() {
      const { clientWidth: width, clientHeight: height } = this.area;
      if (!this.panel || width <= LEFT + RIGHT || height <= TOP + BOTTOM) return;
      const { frame } = this.panel;
      this.limits = { x: frame.xlim, y: frame.ylim };
      if (frame.equal) {
        const [left, bottom] = hasAxes(frame) ? [LEFT, BOTTOM] : [RIGHT, TOP];
        const room = { x: width - left - RIGHT, y: height - TOP - bottom };
        const unit = Math.max(...["x", "y"].map((k) => (this.limits[k][1] - this.limits[k][0]) / room[k]));
        for (const k of ["x", "y"]) {
          const middle = (this.limits[k][0] + this.limits[k][1]) / 2;
          this.limits[k] = [middle - (unit * room[k]) / 2, middle + (unit * room[k]) / 2];
        }
      }
      this.plot ??= this.create(width, height);
      this.hideTip();
      this.plot.batch(() => {
        if (width !== this.plot.width || height !== this.plot.height) this.plot.setSize({ width, height });
        this.plot.setData([this.limits.x, this.limits.y]);
      });
    }

    create(width, height) {
      const { frame } = this.panel;
      const show = hasAxes(frame);
      const axis = (label, size, space) => ({
        show, label, space, incrs: TICK_STEPS, size: size - LABEL, labelSize: LABEL, gap: 3, font: FONT, labelFont: FONT,
        stroke: () => this.color("text"),
        grid: { stroke: () => this.color("grid"), width: 1 },
        ticks: { show: false },
        values: (_, ticks) => ticks.map((v) => (v === null ? "" : format(v))),
      });
      const plot = new uPlot({
        width, height,
        padding: show ? [TOP, RIGHT, 0, 0] : [TOP, RIGHT, TOP, RIGHT],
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
        hooks: { draw: [(u) => this.paint(u)] },
      }, [this.limits.x, this.limits.y], this.area);
      plot.over.hidden = !show; // a drawing has no border, and no values to hover over
      plot.over.append(this.marker, this.tip);
      for (const type of ["pointermove", "pointerdown"]) {
        plot.over.addEventListener(type, (event) => this.hover(event));
      }
      plot.over.addEventListener("pointerleave", (e) => e.pointerType === "mouse" && this.hideTip());
      return plot;
    }

    paint(plot) {
      const { ctx, bbox } = plot;
      const pixel = uPlot.pxRatio;
      const place = (value, scale) => Math.max(-1e5, Math.min(1e5, plot.valToPos(value, scale, true)));
      for (const series of this.panel.series) {
        const spill = series.kind === "dots" ? 4 * pixel : 0; // a dot on the border stays whole
        ctx.save();
        ctx.beginPath();
        ctx.rect(bbox.left - spill, bbox.top - spill, bbox.width + 2 * spill, bbox.height + 2 * spill);
        ctx.clip();
        Object.assign(ctx, { lineJoin: "round", textAlign: "left", textBaseline: "bottom" });
        ctx.font = FONT.replace("12", 12 * pixel);
        const points = series.x.map((x, i) =>
          x === null || series.y[i] === null ? null : [place(x, "x"), place(series.y[i], "y")]);
        ctx.strokeStyle = ctx.fillStyle = this.color(series.color);
        ctx.lineWidth = pixel * ({ guide: 1.2, stems: 1.2, circles: 1.5 }[series.kind] ?? 1.9);
        ctx.setLineDash((DASHES[series.kind] ?? []).map((dash) => dash * pixel));
        ctx.beginPath();
        if (CURVES.includes(series.kind)) {
          points.forEach((p, i) => p && (points[i - 1] ? ctx.lineTo(...p) : ctx.moveTo(...p)));
          ctx.stroke();
        } else if (series.kind === "shade") {
          ctx.globalAlpha = 0.2;
          for (let i = 0; i < points.length; i += 2) {
            ctx.fillRect(...points[i], points[i + 1][0] - points[i][0], points[i + 1][1] - points[i][1]);
          }
        } else if (series.kind === "labels") {
          points.forEach((p, i) => p && ctx.fillText(series.texts[i], p[0] + 6 * pixel, p[1] - 2 * pixel));
        } else if (series.kind === "captions") {
          Object.assign(ctx, { textAlign: "center", textBaseline: "middle", font: FONT.replace("12", 13 * pixel) });
          points.forEach((p, i) => p && ctx.fillText(series.texts[i], ...p));
        } else {
          this.paintMarkers(ctx, series.kind, points.filter(Boolean), place(0, "y"), pixel);
        }
        ctx.restore();
      }
      this.root.drawn = this.panel; // what is on the canvas now, for the browser tests
    }

    paintMarkers(ctx, kind, points, baseline, pixel) {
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

    hover(event) {
      const { plot } = this;
      const box = plot.over.getBoundingClientRect();
      let best = null;
      for (const series of this.panel.series) {
        if (["shade", "labels", "guide"].includes(series.kind)) continue;
        series.x.forEach((x, i) => {
          const y = series.y[i];
          if (x === null || y === null) return;
          const [left, top] = [plot.valToPos(x, "x"), plot.valToPos(y, "y")];
          if (left < -1 || left > box.width + 1 || top < -1 || top > box.height + 1) return;
          // Along a curve the pointer chooses mainly by abscissa; in a plane, by distance.
          const pull = this.panel.frame.equal ? 1 : 0.15;
          const distance = Math.hypot(event.clientX - box.left - left, pull * (event.clientY - box.top - top));
          if (!best || distance < best.distance) best = { distance, series, x, y, left, top };
        });
      }
      if (!best) return;
      const name = best.series.label ? `${best.series.label}: ` : "";
      this.tip.textContent = `${name}${reading(best.x, plot.scales.x)}, ${reading(best.y, plot.scales.y)}`;
      this.tip.hidden = this.marker.hidden = false;
      const left = Math.min(best.left + 8, box.width - this.tip.offsetWidth);
      Object.assign(this.tip.style, { left: `${left}px`, top: `${best.top + (best.top > 34 ? -30 : 10)}px` });
      Object.assign(this.marker.style, { left: `${best.left}px`, top: `${best.top}px` });
    }

    hideTip() {
      this.tip.hidden = this.marker.hidden = true;
    }
  };
})();
