"""What the readers share: encodings, dialects, limits, and no crash on any bytes."""

import contextlib
import io
import random
from pathlib import Path

import numpy as np
import pytest

from fdlib import FIR, DesignError, load, load_response, load_sound, save_sound
from fdlib.files import text, typed_numbers

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1250"]
SAVED = [path.read_bytes() for path in sorted((Path(__file__).parent / "version1").iterdir())]
SAMPLES = [
    b"n,h\n0,0.25\n1,-0.5\n2,0.25\n", b"b;a\n0,5;1\n;-0,5\n", b"b0 = 1\na0 = 1\na1 = 0.5\n",
    b"/* c */ float h[3] = {1.0f, 2, 3}; // d\n", b"sos = [1 2 1 1 0 0.5; 1 0 0 1 0 0];\ng = 2;\n",
    b"fs = 8000\nh =\n 1.0e-03 *\n Columns 1 through 2\n 1 2\n Column 3\n 3\n",
    b"* Freq(Hz) SPL(dB) Phase(degrees)\n10 1.5 20\n20 -2 30\n", b'Hz,re,im\n"1,5",1,2\n2,3,4\n',
    b"radix=16;\ncoefficient_width=8;\ncoefdata=10,f0;", b"biquad1,\nb0=1,b1=0,b2=0,a1=0.5,a2=0",
    b"Ts = 1e-3 s\n[b0, b1, a0, a1] = [1, 2, 1, 0]", b"t,h\nms,V\n0,1\n1,2\n\nSum,3",
    b"Freq.\tV(a)\n1\t(0dB,9)\n2\t(-3dB,8)", b'f,dB,note\n1,?,"a\nb"\n2,3,c',
]  # fmt: skip
PIECES = [bytes([c]) for c in b"019,;.\t\n\r \"'[]{}()#%*/=:-+eab\0\xff"] + [
    b"1e999", b"1e300", b"null", b"true", b"[]", b"{}", b"...", b"\xe2\x88\x92", b"nan", b"9" * 400,
]  # fmt: skip


def dressed(rng, header, rows):
    """A table as somebody's spreadsheet or editor might save it."""
    encoding, delimiter = rng.choice(ENCODINGS), rng.choice([",", ";", "\t", " ", ", "])
    mark = rng.choice(".,") if "," not in delimiter else "."
    minus = rng.choice("-\u2013" if encoding.startswith("cp") else "-\u2212")
    quote, end = rng.choice(["", "", '"']), rng.choice(["", delimiter])
    lines = [
        *rng.choice([[], ["Mesure \u00e9t\u00e9 2024"], ["# 1, 2", ""]]),
        delimiter.join(header),
    ]
    for row in rows:
        cells = [
            quote + repr(value).replace(".", mark).replace("-", minus) + quote for value in row
        ]
        lines += [delimiter.join(cells) + end, *rng.choice([[], [], [""], [delimiter], ["# 3"]])]
    return io.BytesIO(rng.choice(["\n", "\r\n", "\r"]).join(lines).encode(encoding))


def test_every_dialect_gives_the_clean_files_numbers():
    rng = random.Random(0)
    for _ in range(300):
        values = [rng.gauss(0, 1) * 10 ** rng.randint(-7, 2) for _ in range(rng.randint(3, 8))]
        assert load(dressed(rng, ["n", "h"], enumerate(values))) == FIR(values)
        assert load(dressed(rng, ["Taps"], [values])) == FIR(values)
        rows = [(20.5 + 700 * k, value) for k, value in enumerate(values)]
        measured = load_response(dressed(rng, ["Freq(Hz)", "SPL(dB)"], rows))
        assert list(zip(measured.frequencies, measured.magnitude_db, strict=True)) == rows


def test_a_spoiled_cell_is_never_passed_over():
    rng = random.Random(1)
    for _ in range(300):
        rows = [[k, rng.gauss(0, 1)] for k in range(5)]
        rng.choice(rows)[rng.randrange(2)] = rng.choice([np.nan, np.inf, 1j, None, "x"])
        for reader, header in ((load, ["n", "h"]), (load_response, ["Hz", "dB"])):
            with pytest.raises(DesignError, match=r"line \d"):
                reader(dressed(rng, header, rows))


def mutated(rng, data):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        data = data[:at] + rng.choice([b"", *PIECES]) + data[at + rng.choice([0, 0, 1, 1, 5]) :]
    return data


@pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")
@pytest.mark.parametrize("seed", range(3))
def test_damaged_files_give_a_result_or_a_design_error(seed):
    rng, sound, results = random.Random(seed), io.BytesIO(), 0
    save_sound(sound, [[0, 0.5], [1, -1]], fs=8000, bits=(16, 24, "float")[seed % 3])
    for _ in range(600):
        data = mutated(rng, rng.choice(SAMPLES))
        for reader, given in [
            (load, data), (load_response, data), (load, mutated(rng, rng.choice(SAVED))),
            (load_sound, mutated(rng, sound.getvalue())),
        ]:  # fmt: skip
            with contextlib.suppress(DesignError):
                results += reader(io.BytesIO(given)) is not None
        with contextlib.suppress(DesignError):
            assert np.isfinite(typed_numbers(mutated(rng, b"1,5 20").decode("latin-1"))).all()
    assert results > 100


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_saved_designs_open_in_any_encoding(encoding):
    data = SAVED[1].decode().replace("\n", "\r\n").encode(encoding)
    assert load(io.BytesIO(data)) == load(io.BytesIO(SAVED[1]))


@pytest.mark.parametrize("reader", [load, load_response])
def test_limits_are_stated_and_nothing_is_read_past_them(reader, tmp_path):
    class Endless:
        served = 0

        def read(self, size):
            self.served += size
            return b"1" * size

    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(text.MAX_BYTES + 1)
    endless = Endless()
    for place in (tmp_path / "huge.csv", endless):
        with pytest.raises(DesignError, match="limit of 32 MB"):
            reader(place)
    assert endless.served < text.MAX_BYTES + 2**21
    with pytest.raises(DesignError, match="more lines than the limit"):
        reader(io.BytesIO(b"1\n" * (text.MAX_LINES + 1)))
    for unit in (b"1 ", b",", b"["):
        with pytest.raises(DesignError, match="more cells than the limit"):
            reader(io.BytesIO(b"[" + unit * (text.MAX_CELLS + 2)))


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"PK\x03\x04", "save the numbers as CSV"), (b"RIFF", "load_sound"), (b"1\n\x02", "line 2")],
)
def test_other_kinds_of_file_are_named(data, cause):
    with pytest.raises(DesignError, match=cause):
        load(io.BytesIO(data))
