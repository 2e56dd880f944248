"""What chapter 3's explorers need from the cells above them, and the claims of its job."""

import json
import re

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, Spec, fir
from fdlib.book import recordings
from tests.chapters.programs.listing import CHAPTERS, listing
from website.page.names import names_in

NOTEBOOK = json.loads((CHAPTERS / "03_linear_phase_design.ipynb").read_text(encoding="utf-8"))
CODE = ["".join(cell["source"]) for cell in NOTEBOOK["cells"] if cell["cell_type"] == "code"]
TELEPHONE = Spec.bandpass((300, 3400), (100, 3600), ripple_db=1, attenuation_db=50, fs=16_000)


def needed(index):
    """The cells that the page runs for this one, itself included."""
    found, waiting = {index}, sorted(names_in(CODE[index]).reads)
    for name in waiting:
        givers = [at for at in range(index) if name in names_in(CODE[at]).binds]
        if givers:
            found |= needed(givers[-1])
            waiting += names_in(CODE[givers[-1]]).later.get(name, set()) - set(waiting)
    return found


def test_no_explorer_needs_a_cell_that_imports_scipy_or_loads_a_recording():
    explorers = [index for index, source in enumerate(CODE) if "@explore" in source]
    above = set().union(*(needed(index) - {index} for index in explorers))
    assert len(explorers) > 30
    assert [CODE[at] for at in above if re.search(r"scipy|recordings\.", CODE[at])] == []


def test_the_cells_that_example_3_14_needs_design_nothing(monkeypatch):
    (index,) = [at for at, source in enumerate(CODE) if "def equiripple_lowpass" in source]
    for name in fir.__all__:
        monkeypatch.setattr(fir, name, None)
    names = {}
    for at in sorted(needed(index) - {index}):
        exec(CODE[at], names)
    assert "with_extremals" in names and "telephone" not in names


@pytest.mark.parametrize("length", [143, 144, 145])
def test_program_6_first_fits_the_telephone_mask_at_145_taps_as_scipy_does(length):
    weight = TELEPHONE.passband_deviation / TELEPHONE.stopband_deviation
    edges, gains = np.divide([0, 100, 300, 3400, 3600, 8000], 16_000), [0, 1, 0]
    weights = [weight, 1, weight]
    bands = list(zip(edges[::2], edges[1::2], gains, weights, strict=True))
    ours = listing("program-6")["parks_mcclellan"](length, bands)
    theirs = signal.remez(length, edges, gains, weight=weights, grid_density=64)
    for taps in (ours, theirs):
        assert bool(TELEPHONE.check(FIR(taps, fs=16_000))) == (length == 145)


def test_odd_symmetry_first_fits_the_telephone_mask_at_139_taps():
    tries = (fir.remez(n, TELEPHONE.bands, symmetry="odd", fs=16_000) for n in range(137, 141))
    assert next(filter(TELEPHONE.check, tries)).length == 139


def test_the_s_of_the_recording_has_much_that_would_alias():
    at, power = signal.welch(recordings.speech().samples[25_000:26_500], 16_000)
    assert power[at > 4000].sum() > 0.25 * power.sum()
