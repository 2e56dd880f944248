"""Play signals side by side, at one safe level."""

import io
from collections.abc import Mapping
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...errors import DesignError
from ...files import save_sound
from .. import output
from .sounds import MAX_SECONDS, RATE

MAX_PEAK, MAX_RMS = 0.4, 0.08  # of full scale
FADE_SECONDS = 0.005


def listen(clips: Mapping[str, ArrayLike], *, fs: float = RATE) -> None:
    """Show a player for each signal.

    All are scaled by one factor, so a quieter signal sounds quieter, and the loudest stays at
    least 8 dB below full scale.

    Parameters
    ----------
    clips : dict
        A name and the samples for each player, at most a minute long.
    fs : float, default 8000
        The sampling rate in Hz, from 3000 to 192000, which is what browsers play.

    Examples
    --------
    >>> from fdlib.book import sounds
    >>> listen({"Concert A": sounds.tone(440, 0.1)})
    <audio: Concert A>
    """
    html = players(clips, fs)
    output.publish({"text/plain": f"<audio: {', '.join(map(str, clips))}>", "text/html": html})


def players(clips: Mapping[str, ArrayLike], fs: float = RATE) -> str:
    """The HTML behind `listen`."""
    rate = round(arguments.number("fs", fs, at_least=3000, at_most=192_000))
    if not isinstance(clips, Mapping) or not clips:
        raise DesignError('clips must name each signal, as in {"Before": x, "After": y}')
    signals = {
        str(name): arguments.vector(f"the clip {name!r}", samples, at_most=MAX_SECONDS * rate)
        for name, samples in clips.items()
    }
    peak = max(np.abs(x).max() for x in signals.values()) or 1
    signals = {name: x / peak for name, x in signals.items()}  # or a square might overflow
    loudest = max(1 / MAX_PEAK, *(np.sqrt(np.mean(x**2)) / MAX_RMS for x in signals.values()))
    parts = []
    for name, samples in signals.items():
        # Only the end is faded: the start may be the very click we want heard.
        fade = np.minimum(np.arange(len(samples))[::-1] / (FADE_SECONDS * rate), 1)
        save_sound(wav := io.BytesIO(), samples / loudest * fade, fs=rate)
        source = output.host().address(wav.getvalue(), ".wav")
        parts.append(
            f'<div><div>{escape(name)}</div><audio controls preload="none" '
            f'aria-label="{escape(name)}" src="{source}"></audio></div>'
        )
    style = "display:flex;flex-wrap:wrap;gap:.5em 1.5em"
    return f'<div class="fd-audio" style="{style}">{"".join(parts)}</div>'
