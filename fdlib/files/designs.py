"""Save a design, and load one or anybody's coefficients (section 9.2)."""

from typing import Any

from .. import arguments
from ..errors import DesignError, Remedy
from ..options import DecimalMark, Layout
from . import coe, coefficients, document, storage, table, text

OTHER_FORMATS = (".c", ".csv", ".h", ".mat", ".npy", ".npz", ".py", ".wav", ".xlsx")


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
    >>> from fdlib import FIR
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
        return storage.write(path, coe.dumps(thing).encode())
    data = document.dumps(thing).encode()
    if name.lower().endswith(OTHER_FORMATS):
        raise DesignError(
            f"{name} would hold JSON",
            arguments="path",
            remedy="end it in .json, or see fdlib.export for code",
        )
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
    shape = None if layout is None else arguments.choice("layout", layout, coefficients.LAYOUTS)
    mark = table.decimal_mark(decimal)
    with storage.blamed("path", "fs", "layout", "decimal"):
        name, contents = storage.name_of(path), text.read(path)
        if not document.is_ours(contents):
            return coe.scaled(contents, coefficients.read(name, contents, fs, shape, mark))
        thing = document.loads(name, contents)
    saved = getattr(getattr(thing, "filter", thing), "fs", None)
    if fs not in (None, saved):
        held = "an analog filter" if saved is None else f"a design for fs={saved:.12g}"
        remedy = Remedy("leave fs out", {"fs": None})
        raise DesignError(f"{name} holds {held}, but fs={fs:.12g}", arguments="fs", remedy=remedy)
    return thing
