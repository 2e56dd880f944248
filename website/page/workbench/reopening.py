"""The settings that made a saved realization. Its file holds only what came of them."""

import contextlib
import itertools
import math

from fdlib import fixed
from fdlib.book.workbench.fields import FIELDS
from fdlib.book.workbench.model import longer_states
from fdlib.book.workbench.settings import Settings, written
from fdlib.book.workbench.work import remembered
from fdlib.errors import DesignError, gathered


def settings_of(saved: fixed.Realization) -> tuple[dict[str, str], bool]:
    """The fixed-point settings, and whether they make this realization again, word for word."""
    return remembered(saved, lambda: _search(saved))


def _search(saved: fixed.Realization) -> tuple[dict[str, str], bool]:
    """Some settings can be read off the nodes, and the rest are tried in turn."""
    structure = saved.section if saved.section in ("coupled", "minimum_noise") else saved.structure
    known = {
        "bits": str(saved.bits),
        "structure": structure if structure in FIELDS["structure"].choices else "auto",
        "state_bits": str(longer_states(saved) or ""),
        "rounding": saved.node(saved.output).rounding,
    }
    gain = [written(saved.gain)] * (saved.output == "out")  # the node that sets a gain
    unknown = {
        "accumulator": list(FIELDS["accumulator"].choices),
        "scaling": list(FIELDS["scaling"].choices),
        "gain": ["", *gain],
        "error_feedback": ["on", "whole"] if saved.error_feedback else ["off"],
    }
    values = itertools.product(*unknown.values())
    guesses = [known | dict(zip(unknown, each, strict=True)) for each in values]
    for texts in guesses:
        with contextlib.suppress(DesignError), gathered():
            options = Settings(texts).options
            made = fixed.realize(saved.filter, bits=saved.bits, check_dead_band=False, **options)
            if made.nodes == saved.nodes and math.isclose(made.gain, saved.gain):
                return texts, True
    return guesses[0], False
