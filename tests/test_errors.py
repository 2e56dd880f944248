"""Errors and warnings are data, and travel without touching the state of the process."""

import ast
import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fdlib
from fdlib import FIR, IIR, Band, DesignError, DesignWarning, Spec, compare, export, fir, fixed, iir
from fdlib.errors import Blame, Remedy, blaming, gathered

SPEC = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40)


@pytest.mark.parametrize("kind", [DesignError, DesignWarning])
def test_a_complaint_pickles_with_its_data_and_takes_a_plain_string(kind):
    remedy = Remedy.using(bits=16)
    back = pickle.loads(pickle.dumps(kind("too few", arguments="bits", remedy=remedy)))
    assert (type(back), str(back), back.cause) == (kind, "too few; use bits=16", "too few")
    assert (back.arguments, back.remedy.options) == (("bits",), ({"bits": 16},))
    plain = pickle.loads(pickle.dumps(kind("a; b=1")))
    assert (plain.args, plain.arguments, plain.remedy) == (("a; b=1",), (), "")


@pytest.mark.parametrize(
    ("call", "blamed"),
    [
        (lambda: Band(0.3, 0.2, 1), "low high"),
        (lambda: Band(0, 0.2, 1, -1), "weight"),
        (lambda: Spec.lowpass(0.2, 0.1, ripple_db=1, attenuation_db=40), "passband stopband"),
        (lambda: Spec.lowpass(0.2, 300, ripple_db=1, attenuation_db=40), "stopband"),
        (lambda: IIR([1, 2], [1]), "gain"),
        (lambda: IIR.from_sos([1, 0, 0, 0, 1, 0]), "sos"),
        (lambda: FIR([1]).start().run([float("nan")]), "block"),
        (lambda: IIR([], [2], 1).apply([1, 2], zero_phase=True), "zero_phase"),
        (lambda: fir.remez(11, [Band(0, 300, 1)]), "bands"),
        (lambda: fir.remez(11, [Band(0, 0.3, lambda f: f / 0)]), "bands"),
        (lambda: fir.remez_hilbert(11, (0.3, 0.1)), "band"),
        (lambda: fir.windowed(11, SPEC.bands, window="han"), "window"),
        (lambda: iir.pade((2, -1), [1, 2, 3]), "order"),
        (lambda: iir.butterworth(4, 1e-12), "edge"),
        (lambda: fixed.optimal_taps(FIR([1] * 999), SPEC, bits=8), "filter"),
        (lambda: fdlib.design(SPEC, "kaiser", order=500_000), "order"),
        (lambda: fdlib.tms32010.assemble(" LAC"), "source"),
    ],
)
def test_the_blame_falls_on_the_argument_that_the_caller_knows(call, blamed):
    with pytest.raises(DesignError) as caught:
        call()
    assert caught.value.arguments == tuple(blamed.split())


def test_blame_moves_outwards_and_a_warning_still_points_at_its_caller():
    with pytest.warns(DesignWarning) as caught, blaming("spec", "length"):
        Blame("bands", "length").warn("odd", Remedy("change", {"length": 3}, {"bands": []}))
    moved = caught[0].message
    assert (moved.arguments, moved.remedy.options) == (("spec", "length"), ({"length": 3},))
    assert caught[0].filename == __file__


def test_the_library_never_touches_the_warning_filters():
    root = Path(fdlib.__file__).parent
    banned = {"catch_warnings", "simplefilter", "filterwarnings", "resetwarnings"}
    for path in root.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        assert not banned & {getattr(n, "attr", getattr(n, "id", "")) for n in nodes}, path


def test_threads_keep_their_warnings_apart_and_lose_none():
    noisy = iir.butterworth(2, 0.002)

    def work(turn):
        with gathered() as held:
            compare(SPEC, ["elliptic"]) if turn % 2 else export.cmsis(noisy)
        return [str(warning) for warning in held]

    expected, filters, interval = (
        [work(0), work(1)],
        list(warnings.filters),
        sys.getswitchinterval(),
    )
    assert expected[0] and not expected[1]
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, range(8))) == expected * 4
    finally:
        sys.setswitchinterval(interval)
    assert warnings.filters == filters
    with pytest.raises(DesignWarning):  # the suite turns warnings into errors
        export.cmsis(noisy)
