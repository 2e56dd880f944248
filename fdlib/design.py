"""From a specification to the smallest filter that meets it (section 1.4.1)."""

from collections.abc import Callable
from typing import Any

from . import arguments
from .fir.free_phase.optimum import shortest_minimum_phase
from .fir.linear.kaiser import shortest_kaiser
from .fir.minimax.shortest import shortest_equiripple
from .iir.classical.orders import from_spec
from .spec import Spec

SEARCHES = {
    "kaiser": shortest_kaiser,
    "equiripple": shortest_equiripple,
    "minimum_phase": shortest_minimum_phase,
}
METHODS = (*SEARCHES, "butterworth", "chebyshev", "inverse_chebyshev", "elliptic")


def design(spec: Spec, method: str, *, progress: Callable[[int], object] | None = None) -> Any:
    """The smallest filter of one method that meets a specification (sections 1.4.1 and 9.1).

    Parameters
    ----------
    spec : Spec
    method : str
        For an FIR filter, "kaiser" (section 3.2.3), "equiripple" (3.3) or "minimum_phase" (4.1).
        For an IIR filter, "butterworth", "chebyshev", "inverse_chebyshev" or "elliptic" (7.2).
    progress : callable, optional
        Called with each length that an FIR method tries. A search over hundreds of taps can take
        seconds; the IIR methods need none.

    Returns
    -------
    FIR or IIR
        With the evidence that its method gives, such as `beta` or `deviation`.

    Raises
    ------
    DesignError
        If the filter would be too large, or the tolerances are beyond double precision.

    Examples
    --------
    >>> spec = Spec.lowpass(1000, 1400, ripple_db=1, attenuation_db=50, fs=8000)
    >>> design(spec, "equiripple")
    <FIR filter, length 37, linear phase (type 1), fs=8000>
    >>> design(spec, "elliptic")
    <IIR filter, order 5, fs=8000>
    """
    spec = arguments.instance("spec", spec, Spec)
    method = arguments.choice("method", method, METHODS)
    report = arguments.progress(progress) or (lambda length: None)
    return SEARCHES[method](spec, report) if method in SEARCHES else from_spec(spec, method)
