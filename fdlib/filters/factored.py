"""What digital and analog filters share when they are held as zeros, poles and gain (6.1, 7.1)."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from .. import arguments
from ..arguments import Complexes
from ..errors import Blame
from .base import Value
from .products import Factors, Gain
from .sections import conjugate_pairs

MAX_ORDER = 1000
MAX_EXPONENT = 1_000_000
REQUIRED: Any = None  # a default for `gain`, so that IIR(b, a) can be told the remedy


@dataclass(frozen=True, eq=False, repr=False)
class Factored(Value):
    """The function gain * 2^gain_exponent * prod(x - zeros) / prod(x - poles)."""

    zeros: Complexes
    poles: Complexes
    gain: float = REQUIRED
    gain_exponent: int = field(default=0, kw_only=True)

    _most_poles: ClassVar[int] = MAX_ORDER

    @property
    def order(self) -> int:
        """The number of poles."""
        return len(self.poles)

    @property
    def factors(self) -> Factors:
        """The zeros, the poles and the whole gain. It serves the rest of `fdlib`."""
        return self.zeros, self.poles, Gain(self.gain, self.gain_exponent)

    def _check_factors(self, of_spare_zeros: str, remedy: str) -> None:
        """Put the fields in standard order. Too many zeros are refused, with what they make."""
        if self.gain is REQUIRED:
            raise Blame("gain").error(
                "gain is missing: the arguments are zeros, poles and gain",
                "for the coefficients b and a of a transfer function, call from_polynomials(b, a)",
            )
        for name, given in (("zeros", self.zeros), ("poles", self.poles)):
            roots = arguments.vector(
                name, given, at_most=self._most_poles, allow_complex=True, empty=True
            )
            self._set(**{name: conjugate_pairs(name, roots.astype(complex, copy=False))})
        exponent = arguments.integer(
            "gain_exponent", self.gain_exponent, at_least=-MAX_EXPONENT, at_most=MAX_EXPONENT
        )
        gain, exponent = Gain(arguments.number("gain", self.gain), exponent).plain()
        self._set(gain=gain, gain_exponent=exponent)
        if len(self.zeros) > len(self.poles):
            raise Blame("zeros", "poles").error(
                f"{len(self.zeros)} zeros and {len(self.poles)} poles make {of_spare_zeros}",
                f"{remedy} until there are as many",
            )
