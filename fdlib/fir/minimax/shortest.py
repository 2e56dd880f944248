"""The shortest equiripple filter that meets a specification (section 3.3.5)."""

import math
import warnings

from ...bands import Band
from ...errors import DesignError, DesignWarning
from ...spec import Spec
from .parks_mcclellan import MAX_LENGTH, Equiripple, remez


def shortest_equiripple(spec: Spec) -> Equiripple:
    """The shortest filter of either parity, with every transition as narrow as the narrowest."""
    width = min(high - low for low, high in spec.transitions)
    bands = list(spec.bands)
    for k, band in enumerate(bands):
        if band.gain == 0:
            low = bands[k - 1].high + width if k else band.low
            high = bands[k + 1].low - width if k + 1 < len(bands) else band.high
            bands[k] = Band(low, high, 0, band.weight)
    db = -10 * math.log10(spec.passband_deviation * spec.stopband_deviation)
    guess = max(1, round((db - 13) / (14.6 * width / spec.fs)))
    if guess > MAX_LENGTH:
        raise DesignError(f"spec needs about {guess} taps; the limit is {MAX_LENGTH}")
    found = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DesignWarning)
        for length in [guess | 1] + [(guess | 1) + 1] * (bands[-1].gain == 0):
            while (f := remez(length, bands, fs=spec.fs)).deviation > spec.passband_deviation:
                length += 2
            while length > 2:
                shorter = remez(length := length - 2, bands, fs=spec.fs)
                if shorter.deviation > spec.passband_deviation:
                    break
                f = shorter
            found.append(f)
    return min(found, key=lambda f: f.length)
