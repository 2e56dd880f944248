"""The commonest designs need NumPy alone, so that a page can start without fetching SciPy."""

import subprocess
import sys
from pathlib import Path

PROGRAM = """
import sys, warnings
sys.modules["scipy"] = None
warnings.simplefilter("ignore")

import numpy as np
from fdlib import Band, Spec, design, fir, iir

f, x = np.linspace(0, 0.5, 200), np.ones(48_000)
spec = Spec.bandpass((0.1, 0.2), (0.08, 0.25), ripple_db=0.5, attenuation_db=60)
for method in ("kaiser", "equiripple", "butterworth", "chebyshev", "inverse_chebyshev", "elliptic"):
    made = design(spec, method)
    assert spec.check(made)
    made.phase(f), made.group_delay(f), made.zeros, made.polynomials()
iir.elliptic(5, 0.1, ripple_db=1, attenuation_db=40).sos

sloped = [Band(0, 0.2, (1, 2)), Band(0.2, 0.3, (2, 0)), Band(0.3, 0.5, 0)]
for length in (21, 100, 401):
    for bands in (spec.bands, sloped):
        fir.least_squares(length, bands)
        fir.windowed(length, bands, window="kaiser", beta=5)
        made = fir.remez(length, bands)
        made.amplitude(f), made.step_response(50), made.apply(x), made.apply(x, zero_phase=True)
fir.discrete_least_squares(31, f, f < 0.2)
fir.window(31, "dolph_chebyshev", attenuation_db=50)
"""


def test_the_commonest_designs_run_where_scipy_cannot_be_imported():
    subprocess.run([sys.executable, "-c", PROGRAM], cwd=Path(__file__).parents[1], check=True)
