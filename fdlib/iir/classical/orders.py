"""The order formulas, and from a specification to a filter (sections 7.2 and 7.3.3).

Two ratios describe any specification. The selectivity k is the prototype's pass-band edge over its
stop-band edge. The discrimination k1 is epsilon * G at the first over the same at the second.
Each family has one function of such a ratio that the order multiplies: reach(k1) = N reach(k).
"""

import math
from dataclasses import dataclass

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...errors import Blame, Remedy, bad_spec, wrong
from ...filters import IIR
from ...filters.products import evaluate
from ...filters.recursive import MAX_ORDER
from ...filters.roots import EPSILON
from ...filters.sections import section_errors
from ...options import Family, Surplus
from ...report import SLACK_DB
from ...spec import Spec
from . import prototypes
from .cauer import TINY, elliptic_from
from .jacobi import Modulus
from .prototypes import checked_order, epsilon_of, loss_of, passing_of, stopping_of
from .transforms import Factors, prewarped, require_precision

# The part of a surplus, on a logarithmic scale, that goes to lowering the pass-band ripple.
SURPLUS: dict[Surplus, float] = {"shared": 0.5, "passband": 1.0, "stopband": 0.0, "transition": 0.0}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ClassicalIIR(IIR):
    """A classical filter designed to a specification, with its evidence (section 7.3.3).

    Attributes
    ----------
    family : str
    prototype_order : int
        The order, or half of it for a band-pass or band-stop filter.
    needed_order : float
        What the family's order formula gives for the prototype, before rounding up.
    ripple_db, attenuation_db : float
        What the design achieves over the specified bands.

    Examples
    --------
    >>> f = from_spec(Spec.lowpass(0.1, 0.15, ripple_db=1, attenuation_db=40), "chebyshev")
    >>> f.prototype_order, round(f.needed_order, 2), round(f.ripple_db, 2)
    (6, 5.85, 0.87)
    """

    family: Family
    prototype_order: int
    needed_order: float
    ripple_db: float
    attenuation_db: float


def _reach(family: str, ratio: Modulus) -> float:
    if family == "elliptic":
        return ratio.ratio
    if family == "butterworth":
        return math.log1p((ratio.complement / ratio.k) ** 2) / 2  # log(1 / k)
    return math.asinh(ratio.complement / ratio.k)  # arccosh(1 / k)


def _with_reach(family: str, reach: float) -> Modulus:
    if family == "elliptic":
        return Modulus.with_ratio(reach)
    k = math.exp(-reach)
    if family == "butterworth":
        return Modulus(k, math.sqrt(-math.expm1(-2 * reach)))
    return Modulus(2 * k / (1 + k * k), math.tanh(reach))


def _needed(family: str, k: Modulus, passing: float, stopping: float) -> float:
    if stopping <= passing:
        return 0.0
    return _reach(family, Modulus.of(passing, stopping)) / _reach(family, k)


def order_formula(
    family: Family, passband: float, stopband: float, *, ripple_db: float, attenuation_db: float
) -> float:
    """The order that an analog low-pass filter needs, before rounding up (section 7.2).

    These are equations 7.15, 7.38, 7.54 and 7.71. For a digital specification, read
    `needed_order` from the result of `from_spec`.

    Parameters
    ----------
    family : {"butterworth", "chebyshev", "inverse_chebyshev", "elliptic"}
    passband, stopband : float
        The band edges in rad/s. Only their ratio matters.
    ripple_db, attenuation_db : float
        The most loss allowed at the first, and the least at the second.

    Examples
    --------
    >>> round(order_formula("elliptic", 1, 1.3, ripple_db=0.91515, attenuation_db=20), 4)
    3.0541
    """
    family = arguments.option("family", family, Family)
    low = arguments.number("passband", passband, at_least=1e-30, at_most=1e30)
    k = Modulus.of(low, arguments.number("stopband", stopband, above=low, at_most=1e30))
    return _needed(family, k, passing_of(ripple_db), stopping_of(attenuation_db))


def from_spec(
    spec: Spec, family: Family, *, order: int | None = None, surplus: Surplus = "shared"
) -> ClassicalIIR:
    """The classical filter of least order that meets a specification (section 7.3.3).

    Parameters
    ----------
    spec : Spec
    family : {"butterworth", "chebyshev", "inverse_chebyshev", "elliptic"}
    order : int, optional
        Use this prototype order instead. One that is too low gives a `DesignWarning`.
    surplus : {"shared", "stopband", "passband", "transition"}
        What gains from rounding the order up. The last three are the book's methods A, B and C
        (section 7.2.8), which apply to every family. The default, which `design` uses, leaves
        a margin in both bands, so that the coefficients can be rounded.

    Warns
    -----
    DesignWarning
        If the ripple is so small, for bands so narrow, that double precision costs an extra order
        or may take the sections outside the mask.

    See Also
    --------
    fdlib.design : The same, and the FIR methods too.
    butterworth, chebyshev, inverse_chebyshev, elliptic : Design from an order and an edge.

    Examples
    --------
    >>> spec = Spec.lowpass(0.25, 0.3, ripple_db=0.5, attenuation_db=32)
    >>> spec.check(from_spec(spec, "elliptic", surplus="stopband"))
    Meets: ripple 0.5 dB, attenuation 32.03 dB
    """
    spec = arguments.instance("spec", spec, Spec)
    family = arguments.option("family", family, Family)
    surplus = arguments.choice("surplus", surplus, SURPLUS)
    k, edges = _selectivity(spec)
    passing, stopping = epsilon_of(spec.ripple_db), epsilon_of(spec.attenuation_db)
    needed = 0.0 if _stops_only_at_ends(spec) else _needed(family, k, passing, stopping)
    least = max(1, math.ceil(needed - 1e-9))
    if order is not None:
        result = _design(spec, family, checked_order(order), surplus, k, edges, needed)
        if (result.prototype_order < least or _fragile(result, spec)) and not (
            report := spec.check(result)
        ):
            Blame("order").warn(
                f"at order={order}, {'; '.join(report.failures)}; the formula needs {needed:.4g}",
                Remedy("leave it out to have it found", {"order": None}),
            )
        else:
            _warn_of_rounding(result, spec, result.prototype_order)
        return result
    if least * len(edges) > MAX_ORDER:
        remedy = "" if family == "elliptic" else ", or use an elliptic filter"
        raise bad_spec(
            f"the {family} filter needs order {least * len(edges)}, and the limit is {MAX_ORDER}",
            f"widen the transition band{remedy}",
        )
    # Where rounding could eat the margin, measure. Add an order only if no sharing of it will do.
    attempts: tuple[tuple[int, Surplus], ...]
    attempts = (least, surplus), (least, "shared"), (least, "passband"), (least + 1, "shared")
    for size, share in attempts:
        result = _design(spec, family, size, share, k, edges, needed)
        if not _fragile(result, spec) or spec.check(result):
            _warn_of_rounding(result, spec, least)
            return result
    raise bad_spec(
        f"double precision cannot hold ripple_db={spec.ripple_db:g} with bands this narrow",
        "allow more ripple or widen the narrowest band",
    )


def _selectivity(spec: Spec) -> tuple[Modulus, Floats]:
    """The prototype's k, and the prewarped frequencies that its pass-band edge must map to.

    The band is centred on the *inner* two of four edges, which gives the lowest order. For a
    band-stop filter those are the stop-band edges, and one pass band comes out wider than asked.
    """
    ends = {0.0: 0.0, spec.fs / 2: math.inf}
    u = np.array([ends[f] if f in ends else prewarped([f], spec.fs)[0] for f in spec.edges])
    if len(u) == 2:
        inner, outer, edges = u[0], u[1], u[:1] if spec.kind == "lowpass" else u[1:]
    else:
        square = u[1] * u[2]
        with np.errstate(divide="ignore"):
            inner, outer = u[2] - u[1], min(square / u[0] - u[0], u[3] - square / u[3])
        edges = u[1:3]
        if spec.kind == "bandstop":  # two edges with the same product, `outer` apart
            high = outer / 2 + math.sqrt(outer**2 / 4 + square)
            edges = np.array([square / high, high])
    if _stops_only_at_ends(spec):
        # The prototype's stop band is at infinity, so k = 0. Any k that the first order meets with
        # room to spare will stand for that.
        ratio = epsilon_of(spec.attenuation_db) / epsilon_of(spec.ripple_db)
        inner, outer = 1.0, 2 * max(ratio, 1)
    if not 0 < inner < outer:
        raise bad_spec(f"the edges {spec.edges} are too close together for double precision")
    return Modulus.of(float(inner), float(outer)), edges


def _stops_only_at_ends(spec: Spec) -> bool:
    return spec.stopband in (0, spec.fs / 2, (0, spec.fs / 2))


def _design(
    spec: Spec, family: Family, order: int, share: Surplus, k: Modulus, edges: Floats, needed: float
) -> ClassicalIIR:
    passing, stopping = epsilon_of(spec.ripple_db), epsilon_of(spec.attenuation_db)
    if share == "transition" and needed:
        k = _with_reach(family, _reach(family, Modulus.of(passing, stopping)) / order)
    else:
        k1 = _with_reach(family, order * _reach(family, k)).k
        if k1 < TINY:
            raise wrong("order", order, f"is far above the {needed:.4g} needed", "lower it")
        passing *= (k1 * stopping / passing) ** SURPLUS[share]
        stopping = passing / k1
    prototype, edge = _prototype(family, order, k, passing, stopping)
    factors = Factors(*prototype.factors).scaled(edge)
    zeros, poles, gain = factors.moved(spec.kind, edges).digital()
    require_precision(poles, "spec")
    attenuation_db = loss_of(stopping)
    if _stops_only_at_ends(spec):
        ends = np.array([1 if low == 0 else -1 for low, _ in spec.stopbands], complex)
        attenuation_db = -float(arguments.decibels(evaluate(zeros, poles, gain, ends)).max())
    return ClassicalIIR(
        zeros, poles, gain.value, gain_exponent=gain.exponent, fs=spec.fs,
        family=family, prototype_order=order, needed_order=needed,
        ripple_db=loss_of(passing), attenuation_db=attenuation_db,
    )  # fmt: skip


def _prototype(
    family: str, order: int, k: Modulus, passing: float, stopping: float
) -> tuple[prototypes.Prototype, float]:
    """A prototype, and where its own edge must go to put the pass-band edge at 1 rad/s."""
    if family == "butterworth":
        return prototypes.butterworth_prototype(order), passing ** (-1 / order)
    if family == "chebyshev":
        return prototypes.chebyshev_from(order, passing), 1.0
    if family == "inverse_chebyshev":
        return prototypes.inverse_chebyshev_from(order, 1 / stopping), 1 / k.k
    return elliptic_from(order, k, passing), 1.0


def _fragile(filter: ClassicalIIR, spec: Spec) -> bool:
    """Whether rounding the roots to double precision might take the filter outside the mask."""
    error_db = 100 * EPSILON * sum(1 / (1 - abs(pole)) for pole in filter.poles.tolist())
    margin_db = min(
        spec.ripple_db - filter.ripple_db + min(SLACK_DB, spec.ripple_db / 100),
        filter.attenuation_db - spec.attenuation_db + SLACK_DB,
    )
    return bool(error_db > margin_db)


def _warn_of_rounding(filter: ClassicalIIR, spec: Spec, least: int) -> None:
    """Say so if rounding has cost an order, or if the sections cannot match the roots' ripple."""
    remedy = "allow more ripple or widen the narrowest band"
    if filter.prototype_order > least:
        Blame("spec").warn(
            f"rounding takes the filter of prototype order {least} outside the mask, so this one "
            f"has {filter.prototype_order}",
            remedy,
        )
    error_db = 20 / math.log(10) * section_errors(filter.poles).max()
    if error_db > spec.ripple_db - filter.ripple_db + spec.ripple_db / 100:
        Blame("spec").warn(
            f"rounding the sections may change the gain by {error_db:.1g} dB, too much for "
            f"ripple_db={spec.ripple_db:g}",
            remedy,
        )
