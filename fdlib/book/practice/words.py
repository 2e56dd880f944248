"""Checks of fixed-point words, and the slips of storing and scaling that they share."""

import re
from typing import Any

import numpy as np

from ... import arguments
from ...figures import views
from ...figures.scene import Panel
from ...figures.series import guide
from ...filters import FIR, IIR
from ...fixed import Format, Realization, formats
from ...spec import Spec
from .filters import meets
from .grading import Wrong

HEXADECIMAL = re.compile(r"\s*(?:0x|>)?([0-9a-f]{1,8})h?\s*", re.IGNORECASE)
STORING = {
    "round": "You round, and this processor truncates.",
    "truncate": "That truncates. Add half of the last place before you shift.",
    "even": "Python's round() sends a tie to the even neighbour, which this processor does not.",
    "magnitude": "That moves towards zero, as int() does. A shift always moves downwards.",
    "saturate": "That saturates. This processor wraps round.",
    "wrap": "Your result wraps round, and it should saturate.",
    "none": "A result may not fit in a word: limit it, as the question says.",
    "unsigned": "Your words are never negative. The upper half of them stand for negative numbers.",
}
TOO_WEAK = {
    "zero": "A gain of 1 at f = 0 protects only a constant input.",
    "peak": "The peak gain makes room only for steady tones.",
    "l2": "The l₂ norm makes room only for quiet noise.",
    "l1": "You are close: look at the norm after rounding.",
}


def as_words(answer: object, bits: int, what: str = "the words") -> Any:
    """Signed integers from words given as signed, as unsigned, or as text in hexadecimal.

    A number too large for the word is left as it is, for the check to explain.

    Examples
    --------
    >>> as_words([1106, 0xB6D9, "B6D9"], 16)
    array([  1106, -18727, -18727])
    """
    if isinstance(answer, FIR | Realization):
        raise Wrong(f"Give the taps as words: fixed.Format({bits}).to_integers makes them.")

    def read(word: object) -> object:
        digits = HEXADECIMAL.fullmatch(word) if isinstance(word, str) else None
        return int(digits[1], 16) if digits else word

    read_all = [*map(read, answer)] if isinstance(answer, list | tuple) else read(answer)
    given = arguments.finite(what, read_all)
    if (given != given.round()).any() or np.abs(given).max() > 2**53:
        raise Wrong(f"Give {what} as whole numbers of steps, and not as fractions.")
    whole = given.astype(np.int64)
    unsigned = whole.min() >= 0 and whole.max() < 2**bits
    return formats.limit(whole, bits, "wrap") if unsigned else whole


def as_taps(answer: object, bits: int) -> Any:
    """The same as `as_words`, for a list whose words must all fit."""
    return formats.words("the list of words", as_words(answer, bits), bits)


def meets_in_words(answer: object, spec: Spec, bits: int, length: int) -> tuple[Any, ...]:
    """The same as `meets`, for up to `length` symmetric taps as words of all fraction bits."""
    f = FIR(as_taps(answer, bits) * Format(bits).step, fs=spec.fs)
    return meets(f, spec, kind="linear phase", at_most=length)


def stored(
    total: Any, /, places: int, bits: int = 16, rounding: str = "round", overflow: str = "saturate"
) -> Any:
    """A sum shifted down into a word, by any rule that `STORING` names.

    Examples
    --------
    >>> print(stored(5, 1), stored(5, 1, rounding="even"), stored(70_000, 1, overflow="wrap"))
    3 2 -30536
    """
    word = formats.shift_right(total, places, rounding)
    if rounding == "even":
        word = np.rint(total / 2**places).astype(np.int64)
    if overflow in ("none", "unsigned"):
        return word if overflow == "none" else word % 2**bits
    return formats.limit(word, bits, overflow)


def storing_slips(rounding: str = "round", overflow: str = "saturate") -> dict[str, Any]:
    """For each way of storing but the right one, what to say and the arguments of `stored`."""
    right = {"rounding": rounding, "overflow": overflow}
    return {
        say: right | {"rounding" if place < 4 else "overflow": rule}
        for place, (rule, say) in enumerate(STORING.items())
        if rule not in right.values()
    }


def norms(f: FIR | IIR) -> dict[str, float]:
    """The gains that a filter may be scaled by. Its poles must have radii below 0.99."""
    h = f.impulse_response(2000)
    sizes = {"zero": abs(h.sum()), "peak": f.gain_range()[1], "l2": np.linalg.norm(h)}
    return {name: float(size) for name, size in (sizes | {"l1": abs(h).sum()}).items()}


def scaling_advice(f: FIR | IIR, within: float) -> str:
    """Why a filter can overflow, by the norm that it seems to be scaled by."""
    sizes = norms(f)
    return next((say for name, say in TOO_WEAK.items() if abs(sizes[name] - 1) < within), "")


def worst_case(**outputs: Any) -> Panel:
    """Outputs for the worst input, as fractions of full scale, between the ends of the range."""
    ends = [0, max(map(len, outputs.values())) - 1]
    panel = views.signals(outputs).add(guide(ends, 1, "full scale"), guide(ends, -1))
    return panel.but(title="Output for the worst input", ylabel="fraction of full scale")
