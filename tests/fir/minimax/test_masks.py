"""The shortest filter inside a mask, against linear programming on a grid."""

import numpy as np
import pytest
from scipy.optimize import linprog

from fdlib import Mask, Spec, design
from fdlib.fir.minimax import shortest


def random_mask(seed):
    """Two to four bands, pass and stop by turns, with steps, slopes and shoulders."""
    rng = np.random.default_rng(seed)
    count, first = rng.integers(2, 5), rng.integers(2)
    widths = np.ravel([rng.uniform(0.5, 3, count), rng.uniform(0.4, 1, count)], order="F")
    widths[-1] *= rng.random() < 0.2
    edges = np.cumsum([0, *widths])
    rows = []
    for k, (low, high) in enumerate((edges[:-1] / edges[-1] / 2).reshape(-1, 2)):
        cuts = np.linspace(low, high, rng.integers(2, 4))
        level, tilt = rng.uniform(-6, 3), rng.choice([0, 0, 2]) * np.linspace(0, 1, len(cuts))
        for j in range(len(cuts) - 1):
            if k % 2 == first:
                under, over = 10 ** rng.uniform(-1.2, 0.2, 2)
                middle = level + (tilt[j : j + 2] if tilt.any() else 0)
                rows.append((*cuts[j : j + 2], middle - under, middle + over))
            else:
                depths = -rng.uniform(25, 65, 2)
                rows.append((*cuts[j : j + 2], None, depths if rng.random() < 0.3 else depths[0]))
    return Mask(rows)


def room(mask, length, squared=False):
    """The most that a filter can keep clear of every limit, as a share of the corridor."""
    f = np.union1d(np.linspace(0, 0.5, 24 * length), mask.edges)
    least, greatest = mask.limits(f)
    greatest = np.minimum(greatest, mask.ceiling)
    lags = np.arange(length) if squared else np.arange((length + 1) // 2) + (1 - length % 2) / 2
    if squared:
        least, greatest = least**2, greatest**2
    else:
        least = np.where(least > 0, least, -greatest)
    size = greatest - least
    waves, ones = np.cos(2 * np.pi * np.outer(f, lags)) / size[:, None], np.ones((len(f), 1))
    found = linprog(
        -np.eye(len(lags) + 1)[-1],
        np.block([[waves, ones], [-waves, ones]]),
        np.concatenate([greatest / size, -least / size]),
        bounds=(None, None),
    )
    return -found.fun


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["equiripple", "minimum_phase"])
def test_no_shorter_filter_fits(method, seed):
    mask = random_mask(seed)
    f = design(mask, method)
    assert mask.check(f) and f.gain_range()[1] <= mask.ceiling * (1 + 1e-6)
    for length in [f.length - 1] if method == "minimum_phase" else [f.length - 1, f.length - 2]:
        assert room(mask, length, method == "minimum_phase") < 2e-3  # what a grid overlooks


@pytest.mark.parametrize("method", ["equiripple", "minimum_phase"])
@pytest.mark.parametrize(
    "rows",
    [
        [(0, 0.1, -0.1, 0.1), (0.1, 0.14, -3, 0.1), (0.2, 0.5, None, -50)],  # a shoulder
        [(0, 0.1, -0.5, 0.5), (0.1, 0.2, None, (0.5, -50)), (0.2, 0.5, None, -50)],  # no gap
        [(0, 0.1, -1, 0), (0.2, 0.5, None, -30), (0.3, 0.3, None, -80)],  # a null for one tone
        [(0.1, 0.2, -1, 1), (0.3, 0.35, None, -40)],  # nothing said at either end
        [(0, 0.1, -1, None), (0.2, 0.5, None, -40)],
        [(0, 0.5, -7, -5)],
        [(0, 0.4, (-0.2, 5.8), (0.2, 6.2))],  # only a tilt
    ],
)
def test_unusual_masks(rows, method):
    f = design(mask := Mask(rows), method)
    assert mask.check(f) and f.gain_range()[1] <= mask.ceiling * (1 + 1e-6)
    assert f.length == 1 or room(mask, f.length - 1, method == "minimum_phase") < 2e-3
    assert mask.check(design(mask, method, length=f.length + 4))


def test_a_wide_transition_costs_few_more_iterations(monkeypatch):
    counts, solve = [], shortest.solve

    def counted(*args, **options):
        counts.append((outcome := solve(*args, **options)).iterations)
        return outcome

    monkeypatch.setattr(shortest, "solve", counted)
    spec = Spec.bandpass((300, 3400), (200, 6000), ripple_db=0.1, attenuation_db=80, fs=48000)
    assert design(spec, "equiripple").length == 1588 and sum(counts) < 60
