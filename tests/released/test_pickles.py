"""Objects that a released version pickled still load, and do what they did then."""

import lzma
import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

HERE = Path(__file__).parent
RECORDS = [  # each file is named after the commit that wrote it
    record
    for path in sorted(HERE.glob("*.xz"))
    for record in pickle.loads(lzma.decompress(path.read_bytes()))
]
behaviour = runpy.run_path(str(HERE / "pickles.py"))["behaviour"]


@pytest.mark.parametrize(("kind", "data", "then"), RECORDS, ids=[kind for kind, *_ in RECORDS])
def test_a_released_pickle_works(kind, data, then):
    thing = pickle.loads(data)
    assert type(thing).__name__ == kind
    for each in (pickle.loads(pickle.dumps(thing)), thing):
        for found, wanted in zip(behaviour(each), then, strict=True):
            whole = np.asarray(wanted).dtype.kind == "i"
            assert_allclose(
                found, wanted, rtol=0, atol=0 if whole else 1e-9 * np.abs(wanted).max(initial=0)
            )
