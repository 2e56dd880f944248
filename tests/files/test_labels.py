"""A label that changes the meaning of the numbers is obeyed or refused, and advice works."""

import io

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, DesignError, export, load, load_response, load_sound
from fdlib.errors import gathered

TAPS = "\n0.25\n0.5\n0.125\n"
REW = (
    "* Impulse Response data saved by REW\n* IR is not normalised\n0.5 // Peak value\n"
    "1 // Peak index\n3 // Response length\n{} // Sample interval (seconds)\n"
    "-0.5 // Start time (seconds)\n* Data start" + TAPS
)


def file(text, name=None):
    result = io.BytesIO(text if isinstance(text, bytes) else text.encode())
    if name:
        result.name = name
    return result


def complaints(reader, text, **options):
    with gathered() as held:
        try:
            reader(file(text), **options)
        except DesignError as error:
            return [error]
    return held


@pytest.mark.parametrize(
    ("text", "fs"),
    [
        (REW.format("2.0833333333333333E-5"), 48000), (REW.format("2,26757E-5"), 44100),
        (REW.format(1 / 48001), 48001), (REW.format(0.003), 1 / 0.003),
        ("# Sampling period: 125 \u00b5s" + TAPS, 8000), ("Ts = 2e-3\nh = [0.25 0.5 0.125]", 500),
        ("# Sample period: 20.8 us\n# Sample rate: 48 kHz" + TAPS, 48000),
        ("dt (ms),2.77778" + TAPS, 360), ("# Sample rate (kHz): 48" + TAPS, 48000),
        ("fs = 2.5 MHz" + TAPS, 2.5e6), ("% 61.44 MSps\nfs_mhz = 61.44" + TAPS, 61.44e6),
        ("Low-pass, fs=8000, fc=1000" + TAPS, 8000), ("# fp = 100, fs = 120" + TAPS, 1),
        ("// For a sampling rate of 96 kHz." + TAPS, 96000), ("# fs = 48000 / 2" + TAPS, 1),
        ("Time (ms),h\n0,0.25\n0.125,0.5\n0.25,0.125", 8000),
        ("t;h\ns;V\n1;0,25\n1,01;0,5\n1,02;0,125", 100),
        ("restype,fir\nfs,8000.0\ngain,2.0\nwintype,0\nntaps,3\ntaps,0.25,0.5,0.125", 8000),
        ("restype,fir\r\nfilttype,lpf\r\nntaps,3\r\nfs,320000.\r\ntaps,.25,.5,.125\r\n", 320000),
    ],
)  # fmt: skip
def test_a_rate_or_an_interval_sets_fs(text, fs):
    assert load(file(text)) == FIR([0.25, 0.5, 0.125], fs=fs)
    if fs != 1:
        assert load(file(text), fs=fs).fs == fs
        with pytest.raises(DesignError, match="but fs=777"):
            load(file(text), fs=777)


def test_the_python_snippet_keeps_its_rate():
    f = FIR([0.25, 0.5], fs=44100)
    assert load(file(export.python(f).code)) == f


@pytest.mark.parametrize("seed", range(5))
def test_sections_follow_their_names_in_any_order(seed):
    rng = np.random.default_rng(seed)
    sos = signal.ellip(4, 1, 40, rng.uniform(0.1, 0.8), output="sos")
    order = rng.permutation(6)
    names = ", ".join(np.array(["b0", "b1", "b2", "a0", "a1", "a2"])[order])
    flat = ", ".join(map(repr, (2 * sos[:, order]).ravel().tolist()))
    one = load(file(f"[{names}] = {(2 * sos[0, order]).tolist()}"))
    assert one == IIR.from_sos(sos[:1])
    each = "\n".join(f"[{names}] = {row}" for row in sos[:, order].tolist())
    assert load(file(each)) == IIR.from_sos(sos)
    assert load(file(f"// {names}\nfloat coeffs[] = {{{flat}}};")) == IIR.from_sos(sos)
    assert load(file(f"float {names};\nfloat sos[] = {sos.tolist()};")) == IIR.from_sos(sos)
    blocks = (
        f"biquad{k},\nb0={b0},\nb1={b1},\nb2={b2},\na1={-a1},\na2={-a2}"
        for k, (b0, b1, b2, _, a1, a2) in enumerate(sos.tolist(), 1)
    )
    assert load(file(",\n".join(blocks))) == IIR.from_sos(sos)


@pytest.mark.parametrize(
    "text",
    [
        "const real64_T NUM_A[2] = {0.25, 0.5};\nconst real64_T DEN_A[2] = {1, -0.5};",
        "const int NL_B = 2;\nconst real32_T NUM_B[2] = {0.25, 0.5};\n"
        "const int DL_B = 2;\nconst real32_T DEN_B[2] = {1, -0.5};",
        "const int b_len = 2;\nconst real64_T b[2] = {0.25, 0.5};\n"
        "const int a_len = 2;\nconst real64_T a[2] = {1, -0.5};",
        "#define MWSPT_NSEC 2\nconst int b_len[MWSPT_NSEC][3] = { 1,2 };\n"
        "const real64_T b[MWSPT_NSEC][3] = {{0.25, 0, 0}, {1, 2, 0}};\n"
        "const int a_len[MWSPT_NSEC][3] = { 1,2 };\n"
        "const real64_T a[MWSPT_NSEC][3] = {{1, 0, 0}, {1, -0.5, 0}};",
        "const int N1[2] = {1, 2};\nconst real64_T NUM[2][3] = {{0.25, 0, 0}, {1, 2, 0}};\n"
        "const int N2[2] = {1, 2};\nconst real64_T DEN[2][3] = {{1, 0, 0}, {1, -0.5, 0}};",
        "[a0, a1, b0, b1] = [1, -0.5, 0.25, 0.5]",
        "restype,iir\nfilttype,lpf\nparamtype,digital\ngpass,1\nb,0.25,0.5\na,1.0,-0.5",
    ],
)
def test_polynomials_under_other_names(text):
    f = np.linspace(0, 0.5, 9)
    _, wanted = signal.freqz([0.25, 0.5], [1, -0.5], f, fs=1)
    assert load(file(text)).response(f) == pytest.approx(wanted)


@pytest.mark.parametrize(("radix", "code"), [(2, "b"), (8, "o"), (16, "x"), (16, "04X")])
@pytest.mark.parametrize("width", [8, 12, 18])
def test_words_in_a_stated_radix_and_width(radix, code, width):
    taps = np.random.default_rng(width).integers(-(2 ** (width - 1)), 2 ** (width - 1), 9).tolist()
    words = ",\n".join(format(tap % 2**width, code) for tap in taps)
    for start, key in [
        ("", "CoefData"),
        ("memory_initialization_", "memory_initialization_vector"),
    ]:
        text = f"; A filter\n{start}radix = {radix};\n{{}}{key} =\n{words};\n"
        assert load(file(text.format(f"Coefficient_Width = {width};\n"))) == FIR(taps)
        with pytest.raises(DesignError, match="depend on their width"):
            load(file(text.format("")))


@pytest.mark.parametrize(
    "text",
    [
        "n,h\n0,0.25\n1,0.5\n2,0.125\n\nSum,0.875\nDC gain (dB),-1.16",
        "h" + TAPS + "\nTotal\n0.875", "n;h\n0;0,25\n1;0,5\n2;0,125\n;\nLength;3",
        'n,h,note\n0,0.25,"first\ntap"\n1,0.5,"a\tb; c | d"\n2,0.125,"said ""ok""\n\nand left"',
        'n\tnote\th\n0\t"a\tb"\t0.25\n1\t"c\r\nd"\t0.5\n2\te\t0.125',
        "n,h,note\n0,0.25,left; right\n1,0.5,one\ttwo\n2,0.125,ok",
        'n,h,note\n0,0.25,"\n1,0.5,ok\n2,0.125,"',
        *(f"n,h\n{row}\n0,0.25\n1,0.5\n2,0.125" for row in ["-,-", "samples,V", ",-", "[-],[V]"]),
        "n,h\n-,1/s\n0,0.25\n1,0.5\n2,0.125\n\nN,3", "memory_initialization_vector=.25,.5,.125;",
        "n,h,hex\n0,0.25,2000\n1,0.5,4000\n2,0.125,1000", "[h2, h1, h0] = [0.125, 0.5, 0.25]",
    ],
)  # fmt: skip
def test_a_table_among_its_notes(text):
    assert load(file(text)) == FIR([0.25, 0.5, 0.125])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# hex\n1000\n2800\n1000", "hexadecimal"), ("n,h (binary)\n0,11\n1,101", "binary"),
        ("radix=16;\ncoefficient_width=8;\ncoefdata=10,1ff;", "'1ff' is not a 8-bit"),
        ("% Coefficient Format: Hexadecimal\nNumerator:\n1000\n2800", "radix 16"),
        ("WIDTH=16;\nDATA_RADIX=HEX;\nCONTENT BEGIN\n0 : 1000;\nEND;", "MIF"),
        ("n,h (dB)\n0,-6\n1,0\n2,-6", "sign or scale"), ("n,h\n-,%\n0,25\n1,50", "line"),
        ("b0,b1,b2,a0,-a1,-a2\n1,2,1,1,0.5,-0.2", "sign or scale"),
        ("// b0 b1 b2 a0 -a1 -a2\nc = [1 2 1 1 0.5 -0.2]", "signs"),
        ("[b0, b1, b2, a1, a2] = [2.5, -3.1, 1.2, -3.3, 1.5]", "element 0 of a"),
        ("# a1 and a2 are negated\nb = [1 2 1]\na = [1 0.5 -0.2]", "negated"),
        ("biquad1,\nb0=1,\nb1=0,\nb2=0,\na1=0,\na2=0,\nbiquad2,\nb0=1,", "biquad2 must hold"),
        ("restype,iir\nparamtype,analog\nb,1\na,1,0.5", "analog"),
        ("% Filter Structure : Lattice Moving-Average" + TAPS, "another structure"),
        ("t (s),h\n0,0.25\n1,0.5\n5,0.25", "evenly"), ("Ts = 0" + TAPS, "positive"),
        ("0.5+0.1j\n0.5-0.1j", "line 1: .*complex"), ("h = [0.5+0.1i 0.5]", "complex"),
        ("restype,fir\nntaps,2\ntaps,(0.5+0.1j),(0.5-0.1j)", "complex"),
        ("short h[] = {(short)(0.25*32767.0), 1};", "arithmetic"), ("1/3\n1/3", "arithmetic"),
        ("(short)(0.25*32767.0),\n(short)(0.5*32767.0)", "arithmetic"),
        ('n,h,note\n0,0.25,"a\nb"\n1,x,c', "line 4: 'x'"),
        ("[b0, b1, b2, a0, a1, a2] = [2.5, -3.1, 1.2, 2.0, -3.3]", "the count"),
        ("biquad = [2.5, -3.1, 1.2, 2.0, -3.3, 1.5]", "several things"),
        ("# b a\nx.25 1\n0.5 -0.5\n0.125 0.25", "line 2"),
        ("n,h,note\n0,,first\n1,0.25,ok\n2,0.5,ok", "line 2: a number is missing"),
        ("restype,fir\nfs,n/a\ntaps,0.25,0.5", "line 2: .* sampling rate"),
        ("n,h\n0,0.25\n1,0.5\n\nRight\n0,0.1\n1,0.2", "line 5"),
    ],
)  # fmt: skip
def test_what_cannot_be_obeyed_is_refused(text, cause):
    with pytest.raises(DesignError, match=cause) as caught:
        load(file(text))
    assert caught.value.arguments[0] == "path"


@pytest.mark.parametrize("reader", [load, load_response])
@pytest.mark.parametrize(
    ("text", "name", "kind"),
    [
        ("Preamp: -3 dB\nFilter 1: ON PK Fc 1000 Hz Gain 3 dB Q 1", None, "Equalizer APO"),
        ("GraphicEQ: 20 -1.5; 200 0", None, "GraphicEQ"), (b"fLaC\0\0\0\x22", None, "FLAC"),
        ("! S11\n# MHz S MA R 50\n1 0.5 10\n2 0.4 20", None, "Touchstone"),
        ("1 0.5 10\n2 0.4 20", "antenna.S1P", "Touchstone"),
        ("Freq.\tV(o)\n" + "Step Information: R=1\n1\t1.0,0\n" * 2, None, "step"),
    ],
)  # fmt: skip
def test_a_format_that_is_not_read_is_named(reader, text, name, kind):
    with pytest.raises(DesignError, match=kind) as caught:
        reader(file(text, name))
    assert caught.value.remedy and caught.value.arguments == ("path",)


@pytest.mark.parametrize(
    ("data", "kind"),
    [(b"fLaC\0", "FLAC"), (b"OggS\0", "Ogg"), (b"\xff\xfb\x90", "MP3"),
     (b"FORM\0\0\n\0AIFF", "AIFF")],
)  # fmt: skip
def test_compressed_sound_is_named(data, kind):
    with pytest.raises(DesignError, match=f"{kind}.*uncompressed WAV"):
        load_sound(file(data))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("* Impedance in ohms\n20 6.5 10\n50 40 0", "coil.zma"), ("20 6.5 10\n50 40 0", "A.ZMA"),
        ("* Sense Resistor: 100.0\n* Freq(Hz) Z(Ohms) Phase(degrees)\n20 6.5 10\n50 40 0", None),
        ("Hz;|Z| (\u03a9);Impedance phase (deg)\n20;6,5;10\n50;40;0", None),
        ("Hz,linear,deg,Load (ohms)\n20,6.5,10,8\n50,40,0,8\n\nMean,23.25,5,8", None),
        ("Freq.\tV(out)\n2e1\t(1.6258267e+01dB,10\u00b0)\n50\t(32.0412dB,0\u00b0)", None),
        ("Freq.\tV(a)/I(R1)\n20\t6.4012504e+00,1.1287132e+00\n50\t40,0", None),
    ],
)  # fmt: skip
def test_ohms_and_ltspice(text, name):
    measured = load_response(file(text.encode("cp1252" if "\u00b0" in text else "utf-8"), name))
    assert measured.frequencies.tolist() == [20, 50]
    assert measured.magnitude == pytest.approx([6.5, 40])
    assert np.degrees(measured.phase) == pytest.approx([10, 0])


def test_a_comment_that_says_ohms_is_obeyed():
    with pytest.warns(match="'Hz', 'linear'"):
        assert load_response(file("* ohms\n20 6.5\n50 40")).magnitude == pytest.approx([6.5, 40])


@pytest.mark.parametrize("head", ["* Freq(Hz) SPL(dB) Phase(degrees)\n", ""])
def test_rows_that_rew_could_not_measure_are_left_out(head):
    text = head + "19.5 ? 0\n20 70.5 10\n21 ? ?\n22 71.5 12"
    with pytest.warns(match=f"line {1 + bool(head)}: .* left out, 2 in all"):
        measured = load_response(file(text, "room.frd"))
    assert measured.frequencies.tolist() == [20, 22]
    assert measured.magnitude_db.tolist() == [70.5, 71.5]


@pytest.mark.parametrize("title", ["Input: Left, limited to 80Hz", "Sub level, up to 80 Hz"])
@pytest.mark.parametrize("mark", ["", "* "])
@pytest.mark.parametrize("phase", ["", ", 0"])
def test_a_title_with_a_comma_is_no_header(title, mark, phase):
    text = f"{mark}{title}\n20, 70.5{phase}\n22, 71.5{phase}"
    assert load_response(file(text, "room.frd")).magnitude_db.tolist() == [70.5, 71.5]


@pytest.mark.parametrize(
    ("reader", "text", "given"),
    [
        *((load, text, {}) for text in [
            "0,5\n1,25\n2,5", "1,000;2,500", "0,5;1.000;0,25", "1 2 1 1 -0.5 0.25", "1 2\n4 2",
            "1 2 3\n4 5 6\n7 8", "Denominator:\n1\n-0.5", "0.5 0.2 0.1\n1 4 2",
            "float c[] = {0.2, 0.4, 0.2, 0.9, -0.3};", "// time-reversed" + TAPS,
            "# Q15\n8192\n16384", "# scale = 0.5" + TAPS, "# Scaled by 2^12\n1024\n2048",
            "# In: sample rate 8000\n# Input fs = 48000\n# Output fs = 8000" + TAPS,
        ]),
        (load, TAPS, {"layout": "sections"}), (load, REW.format(0.001), {"fs": 8000}),
        (load, '{"format": "fdlib", "version": 1, "kind": "fir", "fs": 2, "taps": [1]}', {"fs": 3}),
        *((load_response, text, {}) for text in [
            "10 1\n20 2", "1 2 3 4\n2 3 4 5", "x,y\n10,1\n20,2", "freq,magnitude\n10,1\n20,0.5",
            "f (kHz),dB,phase\n10,1,0.5", "freq,gain\n1,-3\n2,0", "Hz,dB,phase\n1,0,180",
            "Hz,left dB,right dB\n10,1,2", "Hz,Attenuation (dB)\n1,1", "Hz,x,deg\n1,2,3",
            "Frequency (rad/sample),dB\n0.1,1", "Hz;dB\n1.000;1\n2.000;1",
            "# All frequencies are in kHz\n1 2\n3 4", "# The magnitude is linear here\n1 2\n3 4",
            "# Unwrapped, in radians\nHz,dB,phase\n1,0,-20",
            "Freq.\tV(a)\tV(b)\n1\t(0dB,1\u00b0)\t(-3dB,2\u00b0)",
            "Freq.\tV(a)\tV(b)\n1\t1.0,0.5\t2.0,0.5",
        ]),
    ],
)  # fmt: skip
def test_following_a_remedy_ends_the_complaint(reader, text, given):
    (complaint,) = complaints(reader, text, **given)
    assert complaint.remedy.options and str(complaint).endswith(complaint.remedy)
    for option in complaint.remedy.options:
        assert set(option) <= set(complaint.arguments)
        assert not complaints(reader, text, **given | option)


def test_the_advice_that_is_no_single_value_works_too():
    text = "# a1 and a2 are negated\nb = [1 2 1]\na = [1 0.5 0.2]"
    assert "layout=" in complaints(load, text)[0].remedy
    assert load(file(text), layout="polynomials") == IIR.from_polynomials([1, 2, 1], [1, 0.5, 0.2])
    assert "Hz,dB" in complaints(load_response, "GraphicEQ: 20 -1.5; 200 0")[0].remedy
    assert load_response(file("Hz,dB\n20 -1.5\n200 0")).magnitude_db.tolist() == [-1.5, 0]
