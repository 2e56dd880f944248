"""The maximally flat pass band with prescribed zeros (section 7.2.1, equation 7.8)."""

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...errors import Blame
from .prototypes import Prototype, assemble, loss_of

MAX_ORDER = 100


def maximally_flat_prototype(order: int, nulls: ArrayLike) -> Prototype:
    """The flattest low-pass filter that has nulls where you choose (section 7.2.1, equation 7.8).

    With P(w) the product of 1 - (w / null)^2, the squared gain is P^2 / (P^2 + c w^(2 order)).
    It starts as flat as a Butterworth filter of the same order, and c puts half power at 1 rad/s.

    Parameters
    ----------
    order : int
        From 1 to 100.
    nulls : array_like
        Frequencies above 1 rad/s at which the gain must be zero. Each uses two of the order, and
        may be repeated. With none, the result is the Butterworth filter.

    Examples
    --------
    >>> abs(maximally_flat_prototype(5, [1.5, 2]).response([0, 1, 1.5, 2])).round(4)
    array([1.    , 0.7071, 0.    , 0.    ])
    """
    order = arguments.integer("order", order, at_most=MAX_ORDER)
    nulls = arguments.vector("nulls", nulls, at_most=MAX_ORDER, empty=True)
    for null in nulls:
        arguments.number("nulls", null, at_least=1 + 1e-6, at_most=1e12)
    if 2 * len(nulls) > order:
        raise Blame("nulls", "order").error(
            f"{len(nulls)} nulls need order {2 * len(nulls)}, and order={order}"
        )
    # In x = 1 / w the poles solve prod(x - nodes) = +/- j prod(1 - nodes). This matrix has that
    # equation as its characteristic one, so the ill-conditioned polynomial is never written out.
    nodes = np.pad(np.ravel([1 / nulls, -1 / nulls], "F"), (0, order - 2 * len(nulls)))
    links = np.full(order, np.exp(np.log1p(-nodes).mean()), complex)
    links[0] *= 1j
    x = np.linalg.eigvals(np.diag(nodes) + np.roll(np.diag(links), 1, axis=1))
    for _ in range(3):  # Newton's method on the logarithm of the equation
        factors = x[:, None] - nodes
        x -= np.log((factors / links).prod(axis=1)) / (1 / factors).sum(axis=1)
    s = 1j / x
    poles = (-np.abs(s.real) + 1j * s.imag)[np.argsort(-s.imag)][: (order + 1) // 2]
    poles.imag[order // 2 :] = 0
    result = assemble("maximally_flat", order, 1j * nulls, poles, ripple_db=loss_of(1))
    if not abs(abs(result.response(1)) ** 2 - 0.5) < 1e-6:
        raise Blame("nulls", "order").error(
            f"the poles of order={order} with nulls this crowded are beyond double precision",
            "lower the order or spread the nulls",
        )
    return result
