"""The names that options take, as types, so that an editor can offer them and catch a slip.

At run time a name may be in any letter case, with spaces or hyphens for underscores.
"""

from collections.abc import Sequence
from typing import Literal, TypedDict

Kind = Literal["lowpass", "highpass", "bandpass", "bandstop"]
Symmetry = Literal["even", "odd"]
Family = Literal["butterworth", "chebyshev", "inverse_chebyshev", "elliptic"]
Method = Literal["kaiser", "equiripple", "minimum_phase", Family]
Surplus = Literal["shared", "stopband", "passband", "transition"]
Target = Literal["bandpass", "differentiator", "hilbert"]
Window = Literal[
    "rectangular", "hann", "hamming", "blackman", "bartlett", "kaiser", "dolph_chebyshev",
    "boxcar", "triangular", "hanning", "chebyshev",
]  # fmt: skip

# For files: see `load`.
Layout = Literal["taps", "polynomials", "sections"]
DecimalMark = Literal[".", ","]

# For fixed point: see `fixed.realize`.
Rounding = Literal["round", "truncate", "magnitude"]
Overflow = Literal["saturate", "wrap"]
Norm = Literal["l1", "l2", "peak"]
Scaling = Literal[Norm, "safe", "none"]
Section = Literal["direct1", "direct2", "transposed", "coupled", "minimum_noise"]
Structure = Literal[
    "auto", "direct", "folded", "moving_average", "cascade", "parallel", Section,
    "state_space", "lattice", "wave",
]  # fmt: skip
Accumulator = Literal["wide", "double", "single"]
BinaryPoint = Literal["shared", "each"]
Ordering = Literal["quiet", "rising", "falling", "given"]
Pairing = Literal["given", "nearest"]


class AtAnyBits(TypedDict, total=False):
    """The options of `fixed.realize` but for `bits`, for the functions that pass them on."""

    structure: Structure
    section: Section | None
    scaling: Scaling
    gain: float | None
    rounding: Rounding
    overflow: Overflow
    accumulator: Accumulator | int
    state_bits: int | None
    coefficient_bits: int | None
    binary_point: BinaryPoint | None
    fraction_bits: int | None
    ordering: Ordering | Sequence[int]
    pairing: Pairing | Sequence[int]
    error_feedback: bool | Literal["whole"]
    check_dead_band: bool


class Realizing(AtAnyBits, total=False):
    """All the options of `fixed.realize`."""

    bits: int
