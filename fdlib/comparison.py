"""What each design method costs on one specification (section 9.1)."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import arguments, export, fixed
from .design import METHODS, Method, design
from .errors import Blame, DesignError, bad_spec, gathered
from .filters import FIR, IIR
from .mask import Mask, checked


@dataclass(frozen=True)
class Cost:
    """One method's filter and the price of running it, as found by `compare` (section 9.1).

    Attributes
    ----------
    filter : FIR or IIR
    delay : (float, float)
        The least and the greatest group delay in the pass bands, in samples.
    realization : fixed.Realization
        What `fixed.realize` chooses at 16 bits, with its `multiplies` and `memory`.
    noise_db : float
        Its round-off noise against the output of a full-scale input, so that scaling the filter
        down to prevent overflow counts against it.
    bits : int or None
        The shortest word at which that structure meets the specification; None if 32 bits fail.
    cycles : int or None
        TMS32010 cycles for each sample; None if the filter does not fit the chip's memory.
        `export.tms32010` says whether the chip's arithmetic is good enough for it.

    Examples
    --------
    >>> from fdlib import Spec
    >>> spec = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40)
    >>> cost = compare(spec, ["equiripple"])["equiripple"]
    >>> cost.filter.length, cost.delay
    (18, (8.5, 8.5))
    """

    filter: FIR | IIR
    delay: tuple[float, float]
    realization: fixed.Realization
    noise_db: float
    bits: int | None
    cycles: int | None


def compare(
    spec: Mask,
    methods: Iterable[Method] | None = None,
    *,
    margin_db: float = 0.0,
    progress: Callable[[str], object] | None = None,
) -> dict[str, Cost]:
    """Design a filter by each method, realize it and measure what it costs (section 9.1).

    Parameters
    ----------
    spec : Spec or Mask
    methods : iterable of str, optional
        Methods of `design`, by default all.
    margin_db : float, default 0
        Design to ``spec.tightened(margin_db)``, which leaves room for rounding the coefficients.
    progress : callable, optional
        Called with the name of each method as work on it starts.

    Returns
    -------
    dict of Cost
        By method.

    Warns
    -----
    DesignWarning
        For each method that is left out, because its filter is too large to design or realize,
        or cannot follow the mask.
        Also those of `fixed.realize` about each `Cost.realization`, with the method's name.

    See Also
    --------
    design : One method, without the costs.

    Examples
    --------
    >>> from fdlib import Spec
    >>> spec = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40)
    >>> costs = compare(spec, ["butterworth", "elliptic"])
    >>> {method: cost.filter.order for method, cost in costs.items()}
    {'butterworth': 7, 'elliptic': 4}
    """
    target = checked(spec).tightened(margin_db)
    methods = METHODS if methods is None else methods
    given = [methods] if isinstance(methods, str) or not isinstance(methods, Iterable) else methods
    names = [arguments.choice("methods", name, METHODS) for name in given]
    if not names:
        raise Blame("methods").error("methods is empty", "name at least one")
    report = arguments.listener(progress)
    costs: dict[str, Cost] = {}
    failures = []
    for name in names:
        report(name)
        try:
            costs[name] = _cost(design(target, name), spec, name)
        except DesignError as error:
            failures.append((f"{name} is left out: {error.cause}", str(error.remedy)))
    if not costs:
        raise bad_spec(*failures[0])
    for failure in failures:
        Blame("spec").warn(*failure)
    return costs


def _cost(filter: FIR | IIR, spec: Mask, method: str) -> Cost:
    with gathered() as caught:
        realization = fixed.realize(filter, bits=16)
    for warning in caught:
        Blame("spec").warn(f"{method}: {warning.cause}", str(warning.remedy))
    same: dict[str, Any] = {"structure": realization.structure, "section": realization.section}
    delay = filter.group_delay([np.linspace(low, high, 1001) for low, high in spec.passbands])
    bits = cycles = None
    # Warnings about a trial made only to find one figure would mislead.
    with gathered(), suppress(DesignError):
        bits = fixed.fewest_bits(filter, spec, check_dead_band=False, **same).bits
    with gathered(), suppress(DesignError):
        cycles = export.tms32010(filter, check_dead_band=False).cycles
    extremes = float(delay.min()), float(delay.max())
    return Cost(filter, extremes, realization, referred_noise_db(realization), bits, cycles)


def referred_noise_db(realization: fixed.Realization) -> float:
    """Round-off noise once the output is scaled back up to the gain of the design."""
    return realization.noise.db - 20 * math.log10(realization.gain)
