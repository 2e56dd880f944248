"""How a filter shows itself in a notebook: a few facts and a sketch, with no plotting library."""

from html import escape

import numpy as np

from ..arguments import Floats, decibels

WIDTH, HEIGHT, RANGE_DB = 240, 70, 100


def card(title: str, facts: dict[str, object], f: Floats, gain: Floats, fs: float) -> str:
    """HTML for a filter whose gain at the rising frequencies `f` (cycles per sample) is given."""
    level = decibels(np.minimum(gain, 1e20))
    column = np.round(2 * WIDTH * f).astype(int)
    starts = np.flatnonzero(np.diff(column, prepend=-1))
    level = np.maximum.reduceat(level, starts)  # the loudest point under each pixel
    top = 10 * int(np.ceil((level.max() - 2) / 10))
    rows = np.round(np.minimum(top - level, RANGE_DB) * HEIGHT / RANGE_DB + 1e-6).astype(int)
    points = " ".join(f"{x},{y}" for x, y in zip(column[starts], rows, strict=True))
    lines = "".join(
        f"<br>{escape(name)}: {escape(f'{value:.5g}' if isinstance(value, float) else str(value))}"
        for name, value in {"sampling rate": fs, **facts}.items()
    )
    return (
        '<div class="fd-card" style="display:flex;flex-wrap:wrap;gap:.3em 2em;align-items:center">'
        f"<div><strong>{escape(title)}</strong>{lines}</div>"
        f'<svg role="img" aria-label="Gain in decibels against frequency" width="{WIDTH + 66}" '
        f'viewBox="-58 -8 {WIDTH + 66} {HEIGHT + 26}" style="max-width:100%" font-size="11" '
        f'fill="currentColor"><path d="M0,0V{HEIGHT}H{WIDTH}" fill="none" stroke="gray"/>'
        f'<polyline points="{points}" fill="none" stroke="#2a8fd0" stroke-width="1.5"/>'
        f'<g text-anchor="end"><text x="-5" y="5">{top} dB</text>'
        f'<text x="-5" y="{HEIGHT}">{top - RANGE_DB} dB</text>'
        f'<text x="{WIDTH}" y="{HEIGHT + 14}">{fs / 2:g}</text></g>'
        f'<text y="{HEIGHT + 14}">0</text>'
        f'<text x="{WIDTH // 2}" y="{HEIGHT + 14}" text-anchor="middle">frequency</text>'
        "</svg></div>"
    )
