"""From a filter to source code, together with the model that the code equals."""

from .assembly import Assembly, tms32010
from .code import Export

__all__ = ["Assembly", "Export", "tms32010"]
