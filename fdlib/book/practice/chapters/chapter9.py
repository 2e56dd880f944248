"""The checks of chapter 9."""

import math
import re
from functools import cache
from typing import Any

import numpy as np

from .... import arguments, export, fixed
from ....comparison import referred_noise_db
from ....design import METHODS, design
from ....filters import FIR, IIR
from ....spec import Spec
from ... import guide, views
from .. import Draw, Praise, Wrong, exercise, number, numbers, problem
from ..filters import as_filter, budget, meets
from ..words import meets_in_words

FS = 8000
AUDIO = Spec.lowpass(1000, 1200, ripple_db=0.5, attenuation_db=60, fs=FS)
HEARING_AID = Spec.lowpass(3000, 3400, ripple_db=0.5, attenuation_db=60, fs=16000)
OTHER_NAMES = {
    "equiripple": "remez|parks.mcclellan",
    "chebyshev": "cheby(shev)?.?(type.)?(1|i)",
    "inverse_chebyshev": "cheby(shev)?.?(type.)?(2|ii)",
    "elliptic": "cauer|ellip",
}
CYCLE = 200e-9  # seconds

_designed = cache(design)


def _delays(f: FIR | IIR, spec: Spec) -> tuple[Any, Any]:
    """Frequencies across the pass band, and the group delay at each."""
    at = np.linspace(*spec.passbands[0], 1001)
    return at, f.group_delay(at)


def _method(name: object) -> str:
    """The method that goes by this name, here or elsewhere."""
    found = (m for m, others in OTHER_NAMES.items() if re.fullmatch(others, str(name), re.I))
    return arguments.choice("method", next(found, name), METHODS)


@exercise("9.1")
def delay_budget(budget: object, qualifying: object) -> Praise:
    allowed = 2.5e-3 * HEARING_AID.fs
    slips = {
        "That is the budget at 8000 Hz. The hearing aid samples twice as fast.": 2.5e-3 * FS,
        "The budget is 2.5 milliseconds, not seconds.": 1000 * allowed,
    }
    number(budget, allowed, "the budget", within=0.01, slips=slips)
    given = [qualifying] if isinstance(qualifying, str) else qualifying
    names = set(map(_method, arguments.listed("qualifying", given)))
    delays: dict[str, Any] = {
        m: _delays(_designed(HEARING_AID, m), HEARING_AID)[1] for m in METHODS
    }
    right = {method for method, delay in delays.items() if delay.max() <= allowed}
    for method in sorted(names - right):
        name = method.replace("_", " ")
        if delays[method].min() <= allowed:
            raise Wrong(
                f"The {name} filter is quick enough at low frequencies, but not near the band "
                "edge. Judge each filter by its greatest delay."
            )
        raise Wrong(f"The {name} filter delays every frequency by half its length: too much.")
    if names != right:
        raise Wrong("Nothing that you name is too slow, but more qualify. Look at all seven.")
    return "Those are the ones. The cheapest filter, the elliptic, is not among them."


@exercise("9.2")
def top_speed(equiripple_rate: object, elliptic_rate: object) -> Praise:
    for answer, method in ((equiripple_rate, "equiripple"), (elliptic_rate, "elliptic")):
        f = _designed(AUDIO, method)
        rate = 1 / (CYCLE * export.tms32010(f).cycles)
        slips = {
            "Give the rates in hertz, not kilohertz.": rate / 1000,
            "That counts one cycle for each multiply. The chip also loads, adds and stores: use "
            "the column of cycles.": 1 / (CYCLE * _in_16_bits(method).multiplies),
        }
        number(answer, rate, f"the {method} filter's rate", relative=0.005, slips=slips)
    return "Right. Of the two, only the elliptic filter keeps up with 44,100 samples a second."


def _in_16_bits(method: str) -> fixed.Realization:
    return fixed.realize(_designed(AUDIO, method), check_dead_band=False)


@exercise("9.3")
def discarding(fir_count: object, iir_count: object) -> Praise:
    length = _designed(AUDIO, "equiripple").order + 1
    recursive = _in_16_bits("elliptic").multiplies
    folded = math.ceil(length / 2)
    slips = {
        "The FIR filter can save more: its taps are symmetric.": length / 3,
        "The FIR filter can save more: which of its outputs are ever used?": folded,
        "That is the FIR filter's full cost. There are two savings to find.": length,
    }
    number(fir_count, folded / 3, "the FIR filter's count", within=0.4, slips=slips)
    skipped = "The cascade cannot skip an output, even an unwanted one: the next is made from it."
    number(iir_count, recursive, "the IIR count", within=0.4, slips={skipped: recursive / 3})
    return "Right: with both savings, the FIR filter has become the cheaper one."


@exercise("9.4")
def both_ways(one_pass: object) -> Praise:
    f = as_filter(one_pass, FS)
    if not isinstance(f, IIR):
        raise Wrong("The task is for an IIR filter, and this is not one.")
    twice = IIR.from_sos(np.vstack([f.sos, f.sos]), fs=FS)  # it has the gain of the two passes
    report = AUDIO.check(twice)
    panels = views.decibels({"two passes": twice}, spec=AUDIO), views.passband(twice, AUDIO)
    if not report:
        cause = " One pass meets the mask, but the second adds its ripple." * bool(AUDIO.check(f))
        raise Wrong(f"After both passes, {'; '.join(report.failures)}.{cause}", *panels)
    advice = "How much of the attenuation must one pass supply?"
    budget(f.order, 6, "Two passes meet the mask, but the order is {}", *panels, advice=advice)
    return f"Two passes of order {f.order} meet the mask, with no phase shift at all.", *panels


@exercise("9.5")
def bits_for_noise(word_length: object) -> Praise:
    f = _designed(AUDIO, "elliptic")
    plain: Any = {"structure": "cascade", "check_dead_band": False}
    noises = ((n, referred_noise_db(fixed.realize(f, bits=n, **plain))) for n in range(16, 33))
    right = next(bits for bits, noise in noises if noise < -90)
    for_the_mask = fixed.fewest_bits(f, AUDIO, **plain).bits
    slips = {
        "That word is enough for the mask, which says nothing of the noise.": for_the_mask,
        "That allows 3 dB for each bit, but a bit halves the amplitude.": 16 + 2 * (right - 16),
    }
    number(word_length, right, "the word length", slips=slips)
    return f"Right. The noise needs {right - for_the_mask} more bits than the mask does."


@exercise("9.6")
def by_look_up(fetched: object, output: object) -> Praise:
    taps, samples = np.array([4, -7, 2]), np.array([-5, 3, 6])

    def entries(words: Any) -> Any:
        return np.array([taps @ ((words >> place) & 1) for place in range(4)])

    sign_and_size, weighted = abs(samples) + 8 * (samples < 0), entries(samples) * [1, 2, 4, -8]
    slips = {
        "Write −5 in two's complement, not as a sign and a size.": entries(sign_and_size),
        "The newest sample goes with the first tap.": entries(samples[::-1]),
        "Give the table's own entries, before they are multiplied by their worth.": weighted,
    }
    numbers(fetched, entries(samples), "the entries", slips=slips)
    unsigned = {"The top bit is worth −8, not 8.": entries(samples) @ [1, 2, 4, 8]}
    number(output, taps @ samples, "the output", slips=unsigned)
    return "Right, and three multiplications give the same."


def _rough_length(ripple: float, attenuation: float, width: float) -> float:
    """About the length of an equiripple filter, from which the problems set their limits."""
    return ((attenuation - 20 * math.log10(ripple / 17.4)) / 2 - 13) / (14.6 * width / FS) + 1


def _budgets(draw: Draw) -> tuple[object, ...]:
    edge, width = draw.between(700, 2900, 5), draw.between(150, 220, 5)
    attenuation = draw.between(52, 70)
    length = _rough_length(0.5, attenuation, width)
    delay, coefficients = round(0.38 * length / FS * 1000, 1), round(0.55 * length)
    return edge, edge + width, attenuation, delay, coefficients


@problem("9A", _budgets)
def two_budgets(
    my_filter: object, *,
    passband: float, stopband: float, attenuation: float, delay: float, coefficients: int,
) -> Praise:  # fmt: skip
    spec = Spec.lowpass(passband, stopband, ripple_db=0.5, attenuation_db=attenuation, fs=FS)
    f = as_filter(my_filter, FS)
    _, *panels = meets(f, spec)
    at, delays = _delays(f, spec)
    worst, count = 1000 * delays.max() / FS, f.length if isinstance(f, FIR) else 2 * f.order + 1
    what = f"At {at[delays.round(6).argmax()]:,.0f} Hz the delay reaches {{}} ms"
    limit = guide([0, passband], delay * FS / 1000, "allowed")
    budget(worst, delay, what, views.group_delay(f, band=(0, passband)).add(limit))
    budget(count, coefficients, "This is quick enough, but it has {} coefficients")
    return f"This meets the mask with {count} coefficients and {worst:.2f} ms of delay.", *panels


def _short_words(draw: Draw) -> tuple[object, ...]:
    edge, width = draw.between(600, 2800, 5), draw.between(400, 480, 5)
    bits = draw.between(11, 14)
    attenuation = 6 * bits - draw.between(26, 28)
    longest = round(1.35 * _rough_length(0.5, attenuation, width))
    return edge, edge + width, attenuation, bits, longest


@problem("9B", _short_words)
def margin(
    words: object, *, passband: float, stopband: float, attenuation: float, bits: int, longest: int
) -> Praise:
    spec = Spec.lowpass(passband, stopband, ripple_db=0.5, attenuation_db=attenuation, fs=FS)
    return meets_in_words(words, spec, bits, longest)


def _taps_and_room(draw: Draw) -> tuple[object, ...]:
    taps = tuple(draw.between(-99, 99) for _ in range(int(draw.between(14, 22))))
    return taps, draw.between(70, 200, 2), draw.between(8, 16)


@problem("9C", _taps_and_room)
def tables_in_a_memory(
    my_tables: object, look_ups: object, *, taps: tuple[int, ...], room: int, bits: int
) -> Praise:
    listed = arguments.listed("my_tables", my_tables)
    tables = [arguments.vector("each table", table, at_most=2**22) for table in listed]
    sizes = [len(table).bit_length() - 1 for table in tables]
    if any(len(table) != 2**size for table, size in zip(tables, sizes, strict=True)):
        raise Wrong("A table has one entry for each address, so its size must be a power of two.")
    if sum(sizes) != len(taps):
        raise Wrong(f"Tables of these sizes serve {sum(sizes)} taps, and there are {len(taps)}.")
    budget(used := sum(map(len, tables)), room, "There is no room for {} entries")
    for k, (table, size) in enumerate(zip(tables, sizes, strict=True)):
        group = np.array(taps[sum(sizes[:k]) :][:size])
        selections = (np.arange(len(table))[:, None] >> np.arange(size)) & 1
        slips = {"Bit 0 of an address selects the group's first tap.": selections @ group[::-1]}
        numbers(table, selections @ group, f"my_tables[{k}]", slips=slips)
    fewer = len(tables) - 1  # tables, which are smallest when their groups are nearly equal
    if fewer and (fewer + len(taps) % fewer) << (len(taps) // fewer) <= room:
        raise Wrong("These tables work, but fewer would fit. Groups need not all be of one size.")
    once = {"Each table is read once for every bit of the samples.": len(tables)}
    number(look_ups, bits * len(tables), "the number of look-ups", slips=once)
    return f"Right: {len(tables)} tables, with {used} entries in all."
