"""From a specification to the smallest filter that meets it (section 1.4.1).

To add a method, give it a record in `METHODS`, and add its name to the type `Method`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, overload

from . import arguments, options
from .arguments import decibels
from .errors import Blame, Remedy, bad_spec, blaming, wrong
from .filters import FIR, IIR
from .filters.finite import MAX_LENGTH
from .fir.free_phase.optimum import minimum_phase_of_length, shortest_minimum_phase
from .fir.linear.kaiser import KaiserFIR, kaiser_of_length, shortest_kaiser
from .fir.minimax.parks_mcclellan import EquirippleFIR
from .fir.minimax.shortest import equiripple_of_length, shortest_equiripple
from .fixed import QuantizedFIR, QuantizedIIR
from .fixed.designing.request import in_words
from .iir.classical.orders import ClassicalIIR, from_spec
from .iir.classical.prototypes import checked_order
from .mask import Mask, checked
from .options import Family
from .report import warn_of_overshoot
from .spec import Spec, levelled, nearest

Progress = Callable[[int], object] | None
Bits = int | Literal["fewest"]
Method = Literal[options.Method]  # more names may follow in the brackets


@dataclass(frozen=True)
class DesignMethod:
    """All that `design`, `compare` and the workbench know of a method.

    A size is the length of an FIR filter, or the order of an IIR filter's prototype.
    """

    name: Method
    label: str  # what a reader calls it
    kind: type[FIR] | type[IIR]
    search: Callable[[Mask, Callable[[int], object]], FIR | IIR]  # reports each size that it tries
    of_size: Callable[[Mask, int], FIR | IIR]
    quick: int = 300  # the greatest size that a browser designs in about a second


def _through_spec(make: Callable[[Spec, Any], FIR | IIR]) -> Callable[[Mask, Any], FIR | IIR]:
    """Let a method that knows only the four standard shapes take a mask."""

    def made(mask: Mask, size: Any) -> FIR | IIR:
        f = make(spec := nearest(mask), size)
        if spec is mask:
            return f
        gain, meant = levelled(mask, f), spec.check(f)
        if isinstance(f, ClassicalIIR):
            f = replace(f, gain=gain * f.gain, attenuation_db=f.attenuation_db - decibels(gain))
        elif isinstance(f, FIR):
            f = replace(f, taps=gain * f.taps)
        if meant and not (report := mask.check(f)):
            raise bad_spec(
                f"this method cannot shape a transition band, so {report.failures[0]}",
                Remedy.using(method="equiripple"),
            )
        return f

    return made


def _classical(name: Family, label: str) -> DesignMethod:
    return DesignMethod(
        name,
        label,
        IIR,
        search=_through_spec(lambda spec, _: from_spec(spec, name)),
        of_size=_through_spec(lambda spec, order: from_spec(spec, name, order=order)),
    )


_KAISER = _through_spec(shortest_kaiser), _through_spec(kaiser_of_length)
_MINIMUM_PHASE = shortest_minimum_phase, minimum_phase_of_length
_RECORDS = (
    DesignMethod("kaiser", "Kaiser window", FIR, *_KAISER),
    DesignMethod("equiripple", "equiripple", FIR, shortest_equiripple, equiripple_of_length),
    DesignMethod("minimum_phase", "minimum phase", FIR, *_MINIMUM_PHASE, quick=90),
    _classical("butterworth", "Butterworth"),
    _classical("chebyshev", "Chebyshev"),
    _classical("inverse_chebyshev", "inverse Chebyshev"),
    _classical("elliptic", "elliptic"),
)
METHODS = {record.name: record for record in _RECORDS}


# fmt: off
@overload
def design(
    spec: Mask, method: Family, *, bits: Bits, order: int | None = None, progress: Progress = None
) -> QuantizedIIR: ...
@overload
def design(
    spec: Mask, method: Literal["equiripple"], *, bits: Bits,
    order: int | None = None, length: int | None = None, progress: Progress = None,
) -> QuantizedFIR: ...
@overload
def design(
    spec: Mask, method: Family, *,
    order: int | None = None, progress: Progress = None,
) -> ClassicalIIR: ...
@overload
def design(
    spec: Mask, method: Literal["kaiser"], *,
    order: int | None = None, length: int | None = None, progress: Progress = None,
) -> KaiserFIR: ...
@overload
def design(
    spec: Mask, method: Literal["equiripple"], *,
    order: int | None = None, length: int | None = None, progress: Progress = None,
) -> EquirippleFIR: ...
@overload
def design(
    spec: Mask, method: Literal["minimum_phase"], *,
    order: int | None = None, length: int | None = None, progress: Progress = None,
) -> FIR: ...
@overload
def design(
    spec: Mask, method: Method, *, bits: Bits | None = None,
    order: int | None = None, length: int | None = None, progress: Progress = None,
) -> FIR | IIR: ...
# fmt: on
def design(
    spec: Mask,
    method: Method,
    *,
    order: int | None = None,
    length: int | None = None,
    bits: Bits | None = None,
    progress: Progress = None,
) -> FIR | IIR:
    """The smallest filter of one method that meets a specification (sections 1.4.1 and 9.1).

    Parameters
    ----------
    spec : Spec or Mask
        "equiripple" and "minimum_phase" follow every step and slope of a mask. The other methods
        meet it through the nearest `Spec`, or say why they cannot.
    method : str
        For an FIR filter, "kaiser" (section 3.2.3), "equiripple" (3.3) or "minimum_phase" (4.1).
        For an IIR filter, "butterworth", "chebyshev", "inverse_chebyshev" or "elliptic" (7.2).
    order : int, optional
        Design at this order, in place of the least that will do. For an IIR filter it is the
        prototype's order, which a band-pass or band-stop filter doubles. For an FIR filter it is
        one less than the length.
    length : int, optional
        Design an FIR filter with this many taps. Any to spare widen the margin.
    bits : int or "fewest", optional
        Search for coefficients that are integers of this many bits, sign included, or of as few as
        can be found: "equiripple" and the IIR methods only. The result has `bits`, `step` and
        `words`, which `fdlib.fixed.realize` keeps. It is a search, and not a proof.
    progress : callable, optional
        Called with each length that an FIR method tries. A search over hundreds of taps can take
        seconds; the IIR methods report only the word lengths that they search.

    Returns
    -------
    FIR or IIR
        With the evidence that its method gives, such as `beta` or `deviation`.

    Raises
    ------
    DesignError
        If the filter would be too large, or the tolerances are beyond double precision.
        Also if `bits` is too few, and then it says how many would do.

    Warns
    -----
    DesignWarning
        If the `order` or `length` given is too small. The message says what falls short.
        Also if an FIR filter meets the mask but peaks in a transition band.

    See Also
    --------
    compare : Design by every method, and see what each costs.
    fdlib.fir.remez : An equiripple filter for any bands.
    fdlib.iir.from_spec : Choose what gains from rounding the order up.

    Examples
    --------
    >>> spec = Spec.lowpass(1000, 1400, ripple_db=1, attenuation_db=50, fs=8000)
    >>> design(spec, "equiripple")
    <FIR filter, length 37, linear phase (type 1), fs=8000>
    >>> design(spec, "elliptic")
    <IIR filter, order 5, fs=8000>
    >>> design(spec, "kaiser", length=101)
    <FIR filter, length 101, linear phase (type 1), fs=8000>
    >>> int(design(spec, "equiripple", bits=12).words.max())
    2047
    """
    if not checked(spec).passbands:
        raise bad_spec("no row has a least gain, so silence meets the mask", "add a pass band")
    chosen = METHODS[arguments.choice("method", method, METHODS)]
    report = arguments.listener(progress)
    if bits is not None:
        real = partial(design, spec, method, order=order, length=length, progress=progress)
        longer = partial(chosen.of_size, spec) if order is None and length is None else None
        return in_words(spec, chosen.name, bits, real, longer, report)
    if order is None and length is None:
        with blaming("spec", "method"):
            return chosen.search(spec, report)
    if chosen.kind is IIR and length is not None:
        raise wrong("length", length, "is for FIR methods", f"give {chosen.name} an order")
    if order is not None and length is not None:
        raise Blame("order", "length").error("order and length both set the size", "give only one")
    if chosen.kind is IIR:
        return chosen.of_size(spec, checked_order(order))
    given = "length" if order is None else "order"
    if order is not None:
        length = arguments.integer("order", order, at_least=0, at_most=MAX_LENGTH - 1) + 1
    length = arguments.integer("length", length, at_most=MAX_LENGTH)
    report(length)
    with blaming(given, given):
        result = chosen.of_size(spec, length)
    if not (verdict := spec.check(result)):
        remedy = Remedy("leave it out to have it found", {given: None})
        Blame(given).warn(f"at length={length}, {'; '.join(verdict.failures)}", remedy)
    else:
        warn_of_overshoot(verdict)
    return result
