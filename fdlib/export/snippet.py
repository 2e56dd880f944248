"""A filter as a few lines of Python that need only NumPy and SciPy."""

import sys

from ..errors import warn
from ..filters import FIR, IIR
from .code import Export, described, designed, identifier, name_taken, rows


def python(filter: FIR | IIR, *, name: str = "apply_filter") -> Export[FIR | IIR]:
    """A standalone Python function that applies a filter in floating point (section 9.2).

    The coefficients are written with every digit, as taps or as second-order sections.

    Parameters
    ----------
    filter : FIR or IIR
    name : str, default "apply_filter"
        The function's name: up to 24 letters, digits and underscores. It names the file too, so
        it may not be that of a standard module, such as ``signal``.

    Examples
    --------
    >>> print(python(FIR([0.5, 0.5]), name="smooth"))  # doctest: +ELLIPSIS
    # FIR filter of length 2.
    ...
    SMOOTH_TAPS = np.array([
        0.5, 0.5,
    ])
    ...
    """
    name = identifier(name, reserved=("np", "numpy", "scipy", "lfilter", "sosfilt"))
    if name in sys.stdlib_module_names or name == "fdlib":
        raise name_taken(name, f"would hide the module {name} behind the file {name}.py")
    filter = designed(filter)
    if not filter.is_stable:
        warn("the filter is unstable, so this code's output will grow for ever", arguments="filter")
    if isinstance(filter, FIR):
        table, values = f"{name.upper()}_TAPS", rows(filter.taps.tolist())
        function, call = "lfilter", f"lfilter({table}, 1.0, x, axis=axis)"
    else:
        table = f"{name.upper()}_SOS"
        values = "\n".join(f"    {row}," for row in filter.sos.tolist())
        function, call = "sosfilt", f"sosfilt({table}, x, axis=axis)"
    code = f'''\
# {described(filter)[0]}
# Written by fdlib.
import numpy as np
from scipy.signal import {function}

{table} = np.array([
{values}
])


def {name}(x, axis=-1):
    """Filter x along one axis, starting from rest."""
    return {call}
'''
    return Export({f"{name}.py": code}, filter)
