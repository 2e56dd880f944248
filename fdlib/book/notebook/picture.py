"""Paint scenes with matplotlib, fast enough to follow a slider.

Axes, ticks and text cost far more than curves. So each panel's empty frame is drawn once and
kept as pixels, and an update paints only the data over it.
"""

import io
import textwrap
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import matplotlib.colors
import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import Bbox, BboxBase
from PIL import Image

from ...figures.drawing import DPI, STYLE, artists, swatch
from ...figures.scene import ROW_HEIGHT, WIDTH, Frame, Panel, Scene
from ...figures.series import PALETTE

LEFT, RIGHT, TOP, BOTTOM, LEGEND_ROW = 66, 16, 26, 44, 18  # margins in pixels
KEPT_FRAMES = 64


class Painter:
    """Paints the successive scenes of one explorer."""

    def __init__(self) -> None:
        self._slot = cache(lambda index, width: _Slot(width))

    def paint(self, scene: Scene) -> Image.Image:
        """The scene's panels, two to a row, with an odd first one on a row of its own."""
        count = len(scene.panels)
        picture = Image.new("RGB", (WIDTH, ROW_HEIGHT * max(1, (count + 1) // 2)), "white")
        with matplotlib.style.context(["default", STYLE]):
            for index, panel in enumerate(scene.panels):
                wide = index == 0 and count % 2 == 1
                slot = self._slot(index, WIDTH if wide else WIDTH // 2)
                row, column = (0, 0) if wide else divmod(index + count % 2, 2)
                picture.paste(slot.paint(panel), (column * slot.width, row * ROW_HEIGHT))
        return picture


class _Slot:
    """One reused figure, holding whichever panel is at one place in the picture."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.figure = Figure(figsize=(width / DPI, ROW_HEIGHT / DPI), dpi=DPI)
        self.canvas: Any = FigureCanvasAgg(self.figure)
        self.axes: Axes = self.figure.add_axes((0, 0, 1, 1))
        self.frame: Frame | None = None
        self.backgrounds: dict[Hashable, Any] = {}

    def paint(self, panel: Panel) -> Image.Image:
        frame = panel.frame
        if frame != self.frame:
            self._place(frame)
            self.frame = frame
        # The axes and the heading above them are kept apart, since often only one changes.
        bare, box = replace(frame, title="", legend=()), self.axes.bbox
        self._recall((bare, box.bounds), self.figure.bbox, lambda: self._draw_axes(bare))
        above = Bbox.from_extents(LEFT - 4, box.y1 + 2, self.width, ROW_HEIGHT)
        self._recall((frame.title, frame.legend), above, lambda: self._draw_heading(frame))
        for series in panel.series:
            for artist in artists(series, self.axes):
                artist.set(figure=self.figure, transform=self.axes.transData)
                artist.set_clip_box(self.axes.bbox.padded(4 if series.kind == "dots" else 0))
                artist.draw(self.canvas.get_renderer())
        return Image.fromarray(np.asarray(self.canvas.buffer_rgba()))

    def _recall(self, key: Hashable, region: BboxBase, draw: Callable[[], None]) -> None:
        """Put back the pixels that were kept under a key, or else draw and keep them."""
        if key in self.backgrounds:
            self.canvas.restore_region(self.backgrounds[key])
            return
        draw()
        if len(self.backgrounds) >= KEPT_FRAMES:
            del self.backgrounds[next(iter(self.backgrounds))]
        self.backgrounds[key] = self.canvas.copy_from_bbox(region)

    def _legend_columns(self, frame: Frame) -> int:
        widths = [40 + 6.5 * len(label) for _, _, label in frame.legend]
        room = self.width - LEFT
        return max(1, len(widths) if sum(widths) <= room else int(room // max(widths)))

    def _place(self, frame: Frame) -> None:
        rows = -(-len(frame.legend) // self._legend_columns(frame))
        self.axes.axison = bool(frame.xlabel or frame.ylabel)
        left, bottom = (LEFT, BOTTOM) if self.axes.axison else (RIGHT, 8)
        across, up = self.width - left - RIGHT, ROW_HEIGHT - TOP - bottom - rows * LEGEND_ROW
        self.axes.set_position(
            (left / self.width, bottom / ROW_HEIGHT, across / self.width, up / ROW_HEIGHT)
        )
        x, y = np.array(frame.xlim), np.array(frame.ylim)
        if frame.equal:
            half = max(np.ptp(x) / across, np.ptp(y) / up) * np.array([-0.5, 0.5])
            x, y = x.mean() + half * across, y.mean() + half * up
        scale = "log" if frame.xlog else "linear"
        if self.axes.get_xscale() != scale:
            self.axes.set_xlim(1, 10)
            self.axes.set_xscale(scale)
        self.axes.set(xlim=x, ylim=y)

    def _draw_heading(self, frame: Frame) -> None:
        words: list[Artist] = [
            self.figure.text(LEFT / self.width, 1 - 18 / ROW_HEIGHT, frame.title, weight="bold")
        ]
        if frame.legend:
            legend = self.figure.legend(
                [swatch(kind, PALETTE[color]) for kind, color, _ in frame.legend],
                [label for _, _, label in frame.legend],
                loc="upper left",
                bbox_to_anchor=(LEFT / self.width, 1 - TOP / ROW_HEIGHT),
                ncols=self._legend_columns(frame),
                fontsize=8.5, frameon=False, borderpad=0, borderaxespad=0,
                handlelength=1.6, handletextpad=0.4, columnspacing=1.0, labelspacing=0.4,
            )  # fmt: skip
            words.append(legend)
        for artist in words:
            self.figure.draw_artist(artist)
            artist.remove()

    def _draw_axes(self, frame: Frame) -> None:
        axes = self.axes
        # Fixed positions spare matplotlib the measuring of every tick label.
        axes.set(xlabel=frame.xlabel, ylabel=frame.ylabel)
        axes.xaxis.set_label_coords(0.5, -24 / axes.bbox.height)
        axes.yaxis.set_label_coords(-48 / axes.bbox.width, 0.5)
        axes.set_title("", y=1)
        axes.xaxis.set_minor_locator(NullLocator())
        if frame.xlog:
            multiples = (1, 2, 5) if frame.xlim[1] / frame.xlim[0] < 200 else (1,)
            axes.xaxis.set_major_locator(LogLocator(subs=multiples, numticks=7))
        for axis in (axes.yaxis,) if frame.xlog else (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda v, _: f"{v + 0.0:.7g}".replace("-", "−")))
        self.canvas.draw()


def quick_png(picture: Image.Image) -> bytes:
    """A PNG for a live update, where time matters more than size."""
    return _png(picture, tints=(0.09, 0.18, 0.3, 0.42, 0.54, 0.66, 0.78, 0.9, 1), compress_level=1)


def still(painter: Painter, scene: Scene, caption: Sequence[str]) -> bytes:
    """A small PNG to keep, with lines of text beneath the panels."""
    picture = painter.paint(scene)
    lines = [part for entry in caption for part in textwrap.wrap(entry, 120)]
    if lines:
        height = 17 * len(lines) + 8
        with matplotlib.style.context(["default", STYLE]):
            figure = Figure(figsize=(WIDTH / DPI, height / DPI), dpi=DPI)
            canvas = FigureCanvasAgg(figure)
            figure.text(0.02, 1 - 4 / height, "\n".join(lines), va="top", linespacing=1.35)
            canvas.draw()
        picture = picture.crop((0, 0, WIDTH, picture.height + height))
        picture.paste(
            Image.fromarray(np.asarray(canvas.buffer_rgba())), (0, picture.height - height)
        )
    return _png(picture, tints=(0.18, 0.45, 0.72, 1), optimize=True)


def _png(picture: Image.Image, tints: Sequence[float], **options: Any) -> bytes:
    """Encode with white and some tints of each colour: smaller and far quicker than full colour."""
    colors = np.array([matplotlib.colors.to_rgb(color) for color in PALETTE.values()])
    shades = np.vstack([np.ones(3), *(1 - share * (1 - colors) for share in tints)])
    inks = Image.new("P", (1, 1))
    inks.putpalette(np.round(255 * shades).astype(np.uint8).tobytes())
    buffer = io.BytesIO()
    picture.quantize(palette=inks, dither=Image.Dither.NONE).save(buffer, "png", **options)
    return buffer.getvalue()
