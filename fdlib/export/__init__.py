"""From a filter to source code, together with the model that the code equals."""

from .. import moved
from .assembly import Assembly, tms32010
from .c_source import c
from .cmsis_dsp import Tables, cmsis
from .code import Export
from .snippet import python

__all__ = ["Assembly", "Export", "Tables", "c", "cmsis", "python", "tms32010"]

moved.forward(__name__, q15=".cmsis_model")
