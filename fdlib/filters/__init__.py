"""Filters as immutable values (chapters 1, 2 and 6)."""

from .. import moved
from .base import Filter
from .finite import FIR
from .recursive import IIR
from .stream import Stream

__all__ = ["FIR", "IIR", "Filter", "Stream"]

moved.forward(__name__, peaks="..numerics.peaks")
