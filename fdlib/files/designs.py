"""Save a design, and load one or anybody's coefficients (section 9.2)."""

import math
import re
from typing import Any

import numpy as np

from .. import arguments
from ..errors import Blame, DesignError, Remedy
from ..filters import FIR
from ..fixed import Realization
from ..fixed.network.pulses import finite_responses
from ..options import DecimalMark, Layout
from . import coefficients, document, storage, table, text
from .numerals import number

OTHER_FORMATS = (".c", ".csv", ".h", ".mat", ".npy", ".npz", ".py", ".wav", ".xlsx")
_SCALE = r"(?m)^; fdlib: tap = word \* ([0-9.e+-]+) / ([0-9.e+-]+)\s*$"


def save(path: storage.Place, thing: document.Saved) -> None:
    """Write a filter, a specification or a realization as JSON, exact to the bit (section 9.2).

    A design's evidence, such as its `deviation`, is kept only if the design is in words. A name
    that ends in ``.coe`` gives a COE file for an FPGA instead, of an FIR realization or such taps.

    Parameters
    ----------
    path : str, path or binary file
        A file of this name is replaced in one step, so a failure leaves it as it was.
    thing : FIR, IIR, Analog, Spec, Mask or Realization

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO()
    >>> save(file, FIR([0.25, 0.5, 0.25], fs=8000))
    >>> print(file.getvalue().decode())
    {
     "format": "fdlib",
     "version": 1,
     "kind": "fir",
     "fs": 8000.0,
     "taps": [0.25, 0.5, 0.25]
    }
    <BLANKLINE>
    """
    if isinstance(path, document.Saved):
        raise DesignError("the file comes first, as in save('lowpass.json', f)", arguments="path")
    if (name := storage.name_of(path)).lower().endswith(".coe"):
        return storage.write(path, _coe(thing).encode())
    data = document.dumps(thing).encode()
    if name.lower().endswith(OTHER_FORMATS):
        remedy = "end it in .json, or see fdlib.export for code"
        raise Blame("path").error(f"{name} would hold JSON", remedy)
    storage.require_size(name, len(data), text.MAX_BYTES)
    with storage.blamed("thing"):
        document.loads(name, text.decoded(name, data))  # never write what would not open again
    storage.write(path, data)


def load(
    path: storage.Place,
    *,
    fs: float | None = None,
    layout: Layout | None = None,
    decimal: DecimalMark | None = None,
) -> Any:
    """Read what `save` wrote, or a filter's coefficients from a text file (section 9.2).

    Coefficients may be a row or a column of taps, with or without an index and a header; b and a;
    six-column sections; a C array; or what MATLAB or NumPy prints. Nothing in the file is run.

    Parameters
    ----------
    path : str, path or binary file
        At most 32 MB.
    fs : float, optional
        The sampling rate, by default 1. If the file states one, the two must agree.
    layout : {"taps", "polynomials", "sections"}, optional
        What the numbers are, for a file whose names and shape leave it in doubt.
    decimal : {".", ","}, optional
        The decimal mark, likewise.

    Returns
    -------
    FIR, IIR, Analog, Spec, Mask or Realization

    Examples
    --------
    >>> import io
    >>> load(io.BytesIO(b"const float h[3] = {0.25f, 0.5f, 0.25f};"), fs=8000)
    <FIR filter, length 3, linear phase (type 1), fs=8000>
    >>> load(io.BytesIO(b"b;a\\n0,5;1\\n;-0,5\\n")).poles
    array([0.5+0.j])
    """
    fs = None if fs is None else arguments.sample_rate(fs)
    shape = None if layout is None else arguments.option("layout", layout, Layout)
    name, mark = storage.name_of(path), table.decimal_mark(decimal)
    with storage.blamed("path", "fs", "layout", "decimal"):
        contents = text.decoded(name, storage.read(path, text.MAX_BYTES))
        if not document.is_ours(contents):
            return _scaled(contents, coefficients.read(name, contents, fs, shape, mark))
        thing = document.loads(name, contents)
    saved = getattr(getattr(thing, "filter", thing), "fs", None)
    if fs not in (None, saved):
        held = "an analog filter" if saved is None else f"a design for fs={saved:.12g}"
        remedy = Remedy("leave fs out", {"fs": None})
        raise DesignError(f"{name} holds {held}, but fs={fs:.12g}", arguments="fs", remedy=remedy)
    return thing


def _coe(thing: Any) -> str:
    """A COE file for Xilinx's tools: decimal words, under comments that give rate and scale."""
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


def _scaled(contents: str, f: Any) -> Any:
    """The filter that was saved, if `f` was read from the words that `_coe` wrote."""
    found = re.search(_SCALE, contents[:1000]) if isinstance(f, FIR) else None
    if not found:
        return f
    step, gain = (number(word, "the comment that gives the scale") for word in found.groups())
    return FIR(f.taps * step / arguments.number("the gain", gain, above=0), fs=f.fs)
