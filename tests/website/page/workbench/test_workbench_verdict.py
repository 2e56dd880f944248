"""The verdict and the fewest bits are about the filter that runs."""

import numpy as np
import pytest

from fdlib.book.workbench.settings import Settings
from tests.website.page.workbench.asking import TELEPHONE, ask, shown
from website.page.workbench.bench import PageBench

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")

NOISY = TELEPHONE | {"method": "inverse_chebyshev", "ripple_db": "0.5", "attenuation_db": "40"}
NARROW = {"passband": "40", "stopband": "400", "attenuation_db": "60", "structure": "cascade"}


def leak_db(realization, hertz):
    """All that comes out for a full-scale tone, by running the integers."""
    x = np.round((2 ** (realization.bits - 1) - 1) * np.sin(np.arange(6000) * hertz * np.pi / 4000))
    y = realization.run(x.astype(int))[2000:] / realization.gain
    return 10 * np.log10(np.mean(y**2) / np.mean(x**2))


@pytest.mark.parametrize("more", [{}, {"method": "elliptic"}, {"method": "equiripple"}])
def test_with_the_fewest_bits_a_tone_in_the_stop_band_is_stopped(more):
    realization = PageBench(Settings(NOISY | more | {"bits": "fewest"})).realization
    assert max(leak_db(realization, hertz) for hertz in (61, 149, 3707, 3911)) < -39.5


def test_a_response_that_fits_is_no_yes_if_the_noise_is_too_loud():
    bench = PageBench(Settings(NOISY | {"bits": "7"}))
    assert bench.design.spec.check(bench.realization.quantized)
    assert leak_db(bench.realization, 3707) > -35
    readouts, notes = shown(ask("design", bench.settings.texts))
    assert readouts["meets the specification"] == "no"
    assert readouts["fails on"].startswith("noise")
    assert any("round-off noise is at" in note for note in notes)
    row = ask("row", bench.settings.texts, field="structure", value="auto")["cells"]
    assert row["meets"].startswith("no (noise") and int(row["fewest bits"]) > 7


def test_the_verdict_names_what_fails():
    assert "fails on" not in shown(ask("design"))[0]
    assert shown(ask("design", {"size": "4"}))[0]["fails on"].startswith("response")
    assert "dead band" in shown(ask("design", NARROW))[0]["fails on"]


def test_error_feedback_saves_bits():
    plain, fed = (PageBench(Settings(NARROW | {"error_feedback": way})) for way in ("off", "on"))
    assert fed.fewest_bits < plain.fewest_bits


def test_long_words_in_a_narrow_accumulator_are_told_to_widen_it():
    texts = {"fs": "16000", "passband": "1500", "stopband": "2100", "ripple_db": "0.5",
             "attenuation_db": "55", "bits": "24"}  # fmt: skip
    assert "use a wider accumulator" in str(shown(ask("design", texts | {"accumulator": "32"}))[1])
    assert shown(ask("design", texts))[0]["meets the specification"] == "yes"
