"""Measured responses."""

import io

import numpy as np
import pytest

from fdlib import DesignError, DesignWarning, load_response

F, DB, DEGREES = [31.5, 1000, 12500], [-20, 0, 20], [90, 0, -45]
ROWS = "31.5 -20 90\n1000 0 0\n12500 20 -45\n"


def read(text, **options):
    return load_response(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize(
    "text",
    [
        "* Measured by REW\n* Start Frequency: 31.5 Hz\n*\n"
        "* Freq(Hz) SPL(dB) Phase(degrees)\n" + ROWS,
        "* Freq(Hz), SPL(dB), Phase(degrees)\n31,500, -20,0, 90\n1000,000, 0, 0\n12500, 20, -45",
        "Freq (Hz) Mag (dB re 1 V) Phase (deg)\n" + ROWS, "Freq Hz Gain dB Phase deg\n" + ROWS,
        "Freq Gain Phase\nHz dB deg\n" + ROWS, "Hz dB \u00b0\n" + ROWS,
        "Speaker 2, on axis\nRate,48000\n\nfrequency_hz,magnitude_db,phase_deg\n"
        + ROWS.replace(" ", ","),
        "sep=;\nFrequenz [Hz];Pegel [dB];Phase [\u00b0]\n31,5;-20;90\n1.000;0;0\n;;\n12.500;20;-45",
        'freqHz,gainDb,phaseDeg\n31.5,-20,90\n"1,000",0,0\n"12,500",20,-45',
        "Phase (deg)\tf (kHz)\t|H| (linear)\tNote\n"
        "90\t0.0315\t0.1\tok\n0\t1\t1\n-45\t12.5\t10\ta b",
        ",f,dB,degrees\n0,12500,20,-45\n1,1000,0,0\n2,31.5,-20,90",
        "Fr\u00e9quence (Hz);Module (dB);D\u00e9phasage (degr\u00e9s)\n"
        "31,5;-20;90\n1\u202f000;0;0\n12\u202f500;20;-45",
        "Frequency (Hz),Frequency response (dB),Winkel in Grad\n" + ROWS.replace(" ", ","),
        "Name,Hz,dB,deg\nlow,31.5,-20,90\nmid,1000,0,0\nhigh,12500,20,-45",
        f"Hz,real,imag\n31.5,0,0.1\n1000,1,0\n12500,{50**0.5},{-(50**0.5)}",
        f"Hz,dB,Phase (rad)\n31.5,-20,{np.pi / 2}\n1000,0,0\n12500,20,{-np.pi / 4}",
    ],
)  # fmt: skip
def test_columns_and_units_come_from_the_header(text):
    measured = read(text)
    assert measured.frequencies == pytest.approx(F)
    assert measured.magnitude_db == pytest.approx(DB)
    assert measured.phase == pytest.approx(np.radians(DEGREES))
    assert measured.values[0] == pytest.approx(0.1j)


def test_without_a_header_only_an_frd_file_is_sure(tmp_path):
    (tmp_path / "woofer.FRD").write_text("* A woofer\n" + ROWS)
    assert load_response(tmp_path / "woofer.FRD").magnitude_db.tolist() == DB
    (tmp_path / "mid.frd").write_text("; Freq Mag Phase\n" + ROWS)
    assert load_response(tmp_path / "mid.frd").phase == pytest.approx(np.radians(DEGREES))
    with pytest.warns(DesignWarning, match="no header"):
        assert read("*1000Hz\t-38.5\n\n20\t-0.3\n30\t-0.2").frequencies.tolist() == [20, 30]
    with pytest.warns(DesignWarning, match="no header"):
        assert read(ROWS).phase == pytest.approx(np.radians(DEGREES))
    measured = read(ROWS, columns=["kHz", None, "dB"])
    assert measured.frequencies[0] == 31500 and measured.magnitude_db.tolist() == DEGREES
    assert measured.phase is None
    with pytest.raises(DesignError, match="no phase"):
        _ = measured.values


def test_a_unit_that_only_the_values_suggest_is_announced():
    with pytest.warns(DesignWarning, match="read as dB"):
        assert read("freq,gain\n1,-3\n2,0").magnitude_db.tolist() == [-3, 0]
    with pytest.warns(DesignWarning, match="read as degrees"):
        assert read("freq,dB,phase\n1,0,180").phase == pytest.approx(np.pi)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hz,dB\n10,1\n20,oops", "line 3: 'oops' is not a number"),
        ("Hz,dB\nten,1\n20,2", "line 2: 'ten'"), ("Hz,dB\n10,n/a\n20,2", "line 2: 'n/a'"),
        ("Hz,dB\n10,\n20,2", "line 2: a number is missing"),
        ("Hz,dB\n10,1\n20\n30,2", "line 3: a number is missing"),
        ("Hz,dB\n10,1\n20,1,5\n30,2", "line 3: this row has 3 cells"),
        ("Hz,dB\n10,1,5\n20,1,5", "line 1: .* the 3 columns"),
        ("Hz,dB\n10,1\n30,1\n20,1\n40,1", "line 4: .* out of order"),
        ("Hz,dB\n-10,1\n30,1", "line 2: .* negative"), ("Hz,dB\n10,-inf\n20,1", "line 2: .*finite"),
        ("Hz;dB\n1.000;1\n2.000;1", "line 2: '1.000' could hold"),
        ("freq,magnitude\n10,1\n20,0.5", "line 1: 'magnitude' could be 'dB' or 'linear'"),
        ("Hz,dB,phase\n10,1,0.5", "'degrees' or 'radians'"),
        ("Hz,left dB,right dB\n10,1,2", "line 1: both"), ("x,y\n10,1\n20,2", "line 1: .*columns="),
        ("* Freq(Hz) T(ms) Phase(degrees)\n10 8 0", "line 1: none of .* is the magnitude"),
        ("Frequency (rad/sample),dB\n0.1,1", "not in Hz"), ("1 2 3 4\n2 3 4 5", "2 or 3 columns"),
        ("Hz,linear\n1,1\n2,-1", "line 3: a linear magnitude"),
        ("Hz,Attenuation (dB)\n1,1", "sign or scale"), ("Hz,dB,Lag (deg)\n1,1,9", "sign or scale"),
        ("Hz,Magnitude (V^2)\n1,1", "sign or scale"), ("Frequency/THz,dB\n1,1", "not in Hz"),
        ("Frequency,Level (dB)\nkHz,\n1,2\n2,3", "line 2: this may be the unit"),
        ("Hz dB\nca. 20 80\n30 81", "line 2"), ("x 80.5\n30 81.5\n40 82.5", "line 1: 'x'"),
    ],
)  # fmt: skip
def test_doubt_is_refused_with_the_line_and_the_cause(text, cause):
    with pytest.raises(DesignError, match=cause):
        read(text)
