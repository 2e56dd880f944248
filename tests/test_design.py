import pytest

from fdlib import Spec, design
from fdlib.design import SEARCHES


@pytest.mark.parametrize("method", SEARCHES)
def test_a_search_reports_the_lengths_that_it_tries(method):
    tried, spec = [], Spec.lowpass(0.1, 0.15, ripple_db=0.5, attenuation_db=50)
    f = design(spec, method, progress=tried.append)
    assert f == design(spec, method)
    assert f.length in tried and min(tried) < f.length
