"""Quantized taps as a COE file, which Xilinx's tools read (section 5.3.1)."""

import math
import re
from typing import Any

import numpy as np

from .. import arguments
from ..errors import DesignError
from ..filters import FIR
from ..fixed import Realization
from ..fixed.network.pulses import finite_responses
from .numerals import number

_SCALE = r"(?m)^; fdlib: tap = word \* ([0-9.e+-]+) / ([0-9.e+-]+)\s*$"


def dumps(thing: Any) -> str:
    """The words in decimal, under comments that give their sampling rate and their scale."""
    f, gain = (thing.filter, thing.gain) if isinstance(thing, Realization) else (thing, 1.0)
    if isinstance(f, FIR) and (f is thing or thing.model.graph.length):
        taps = f.taps if f is thing else finite_responses(thing.model.graph)[thing.output]
        finest = max(tap.as_integer_ratio()[1] for tap in taps.tolist())
        step = float(getattr(thing, "step", math.ldexp(1, 1 - finest.bit_length())))
        if np.abs(taps).max() <= 2**31 * step:
            words = np.round(taps / step).astype(np.int64)
            least = int(max(words.max(), ~words.min(), 1)).bit_length() + 1
            width = max(least, getattr(thing, "bits", 0) if f is thing else 0)
            return (
                f"; fs = {f.fs!r}\n; fdlib: tap = word * {step!r} / {gain!r}\nradix = 10;\n"
                f"coefficient_width = {width};\ncoefdata =\n" + ",\n".join(map(str, words)) + ";\n"
            )
    cause = "a COE file holds the taps of an FIR filter as whole words of at most 32 bits"
    raise DesignError(cause, arguments="thing", remedy="save fixed.realize(f) of an FIR filter f")


def scaled(contents: str, f: Any) -> Any:
    """The filter that was saved, if `f` was read from the words that `dumps` wrote."""
    found = re.search(_SCALE, contents[:1000]) if isinstance(f, FIR) else None
    if not found:
        return f
    step, gain = (number(word, "the comment that gives the scale") for word in found.groups())
    return FIR(f.taps * step / arguments.number("the gain", gain, above=0), fs=f.fs)
