"""Linear-phase designs that minimize the peak error, and their relatives (sections 3.3 and 3.4)."""

from .parks_mcclellan import Equiripple, remez
from .shortest import shortest_equiripple as shortest_equiripple

__all__ = ["Equiripple", "remez"]
