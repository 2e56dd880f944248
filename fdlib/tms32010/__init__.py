"""An assembler and a simulator for the TMS32010, the chip of Programs 11 to 13.

`fdlib.export.tms32010` writes the program for a filter.
"""

from .assembler import Program, assemble
from .machine import Machine

__all__ = ["Machine", "Program", "assemble"]
