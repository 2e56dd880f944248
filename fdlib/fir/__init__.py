"""FIR design (chapters 2, 3 and 4)."""

from . import free_phase, linear, minimax
from .elementary import constellation, moving_average
from .free_phase import *  # noqa: F403
from .linear import *  # noqa: F403
from .minimax import *  # noqa: F403

__all__ = ["constellation", "moving_average"]
__all__ += linear.__all__
__all__ += minimax.__all__
__all__ += free_phase.__all__
