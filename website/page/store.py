"""Pack scenes for a page, where ``scenes.js`` unpacks them.

Whatever repeats between scenes, from an axis to a whole panel, is stored once in a pool and
referred to by number.
"""

import base64
import json
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from fdlib.arguments import Floats
from fdlib.figures.scene import Limits, Panel, Scene

SHORT = 48  # arrays up to this size keep six digits; longer ones become 16-bit levels
LEVELS, GAP = 65534, 65535
OVERSHOOT = 2  # a long array is clipped this many panel heights outside the panel


def packed(scenes: Iterable[Scene]) -> bytes:
    """A line of JSON, then the bytes of the arrays."""
    packer = _Packer()
    states = [packer.scene(scene) for scene in scenes]
    index = json.dumps({"pool": packer.pool, "states": states}, separators=(",", ":"))
    return index.encode() + b"\n" + packer.levels


def encoded(scene: Scene) -> str:
    """One scene, in the form of the stored ones."""
    return base64.b64encode(packed([scene])).decode()


class _Packer:
    def __init__(self) -> None:
        self.pool: list[Any] = []
        self.levels = bytearray()
        self._numbers: dict[str, int] = {}
        self._offsets: dict[bytes, int] = {}

    def _intern(self, value: Any) -> int:
        key = json.dumps(value, allow_nan=False)
        if key not in self._numbers:
            self._numbers[key] = len(self.pool)
            self.pool.append(value)
        return self._numbers[key]

    def scene(self, scene: Scene) -> list[Any]:
        panels = [self._panel(panel) for panel in scene.panels]
        listings = [self._intern(listing) for listing in scene.listings.items()]
        return [panels, list(scene.readouts.items()), scene.warnings, scene.error, listings]

    def _panel(self, panel: Panel) -> int:
        frame = panel.frame
        series = []
        for s in panel.series:
            exact = s.kind == "shade"
            style = {"kind": s.kind, "color": s.color, "label": s.label, "texts": s.texts}
            x = self._array(s.x, frame.xlim, exact or frame.xlog)
            series.append([self._intern(style), x, self._array(s.y, frame.ylim, exact)])
        return self._intern([self._intern(vars(frame)), series])

    def _array(self, values: Floats, limits: Limits, exact: bool) -> int:
        count, gaps = len(values), np.isnan(values)
        if count > 2 and not gaps.any():
            first, last = float(values[0]), float(values[-1])
            if np.abs(np.linspace(first, last, count) - values).max() <= 1e-9 * abs(last - first):
                return self._intern({"count": count, "first": first, "last": last})
        if exact or count <= SHORT or gaps.all():
            return self._intern([None if math.isnan(v) else float(f"{v:.6g}") for v in values])
        reach = OVERSHOOT * (limits[1] - limits[0])
        clipped = np.clip(values, limits[0] - reach, limits[1] + reach)
        low = float(np.nanmin(clipped))
        step = max(float(np.nanmax(clipped)) - low, reach / OVERSHOOT) / LEVELS
        levels = np.where(gaps, GAP, np.round((clipped - low) / step)).astype(np.uint16)
        # A smooth curve has tiny second differences, whose high bytes then deflate to nothing.
        start = np.zeros(2, np.uint16)
        bends = np.diff(levels, 2, prepend=start) + np.uint16(128)
        packed = bends.astype("<u2").view(np.uint8).reshape(-1, 2).T.tobytes()
        if packed not in self._offsets:
            self._offsets[packed] = len(self.levels)
            self.levels += packed
        return self._intern({"count": count, "low": low, "step": step, "at": self._offsets[packed]})
