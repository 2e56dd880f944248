"""IIR design (chapter 7)."""

from . import classical, direct
from .classical import *  # noqa: F403
from .direct import *  # noqa: F403

__all__: list[str] = []
__all__ += classical.__all__
__all__ += direct.__all__
