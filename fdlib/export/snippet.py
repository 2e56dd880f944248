"""A filter as a few lines of Python that need only NumPy and SciPy."""

from ..errors import warn
from ..filters import FIR, IIR
from .code import Export, described, designed, identifier, rows


def python(filter: FIR | IIR, *, name: str = "apply_filter") -> Export[FIR | IIR]:
    """A standalone Python function that applies a filter in floating point (section 9.2).

    The coefficients are written with every digit, as taps or as second-order sections.

    Parameters
    ----------
    filter : FIR or IIR
    name : str, default "apply_filter"
        The function's name: up to 24 letters, digits and underscores.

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
    filter = designed(filter)
    if not filter.is_stable:
        warn("the filter is unstable, so the output of this code will grow without bound")
    if isinstance(filter, FIR):
        table, values = f"{name.upper()}_TAPS", rows(filter.taps.tolist())
        function, call = "lfilter", f"lfilter({table}, 1.0, x, axis=axis)"
    else:
        table = f"{name.upper()}_SOS"
        values = "\n".join(f"    {row}," for row in filter.sos.tolist())
        function, call = "sosfilt", f"sosfilt({table}, x, axis=axis)"
    opening = "\n# ".join(described(filter))
    code = f'''\
# {opening}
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
