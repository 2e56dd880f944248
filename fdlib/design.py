"""From a specification to the smallest filter that meets it (section 1.4.1)."""

from collections.abc import Callable
from typing import Any

from . import arguments, fir, iir
from .spec import Spec

__all__ = ["design"]


def _method(name: str) -> Callable[[Spec], Any]:
    if name in ("kaiser", "equiripple", "minimum_phase"):
        family = {"kaiser": fir.linear, "equiripple": fir.minimax}.get(name, fir.free_phase)
        return getattr(family, f"shortest_{name}")
    return lambda spec: getattr(iir.classical, "lowest_order")(spec, name)  # noqa: B009


METHODS = (
    "kaiser", "equiripple", "minimum_phase",
    "butterworth", "chebyshev", "inverse_chebyshev", "elliptic",
)  # fmt: skip


def design(spec: Spec, method: str) -> Any:
    """The smallest filter of one method that meets a specification (section 1.4.1).

    Examples
    --------
    >>> design(Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40), "best")
    Traceback (most recent call last):
    fdlib.errors.DesignError: method='best' is not known; choose from kaiser, equiripple, \
minimum_phase, butterworth, chebyshev, inverse_chebyshev, elliptic
    """
    return _method(arguments.choice("method", method, METHODS))(
        arguments.instance("spec", spec, Spec)
    )
