"""Formats that are not read: how each is known, its name, and what to do instead."""

import re

from ..errors import DesignError

HEAD = 100_000  # the characters of a file in which a format or a label is sought
TO_WAV, _TO_CSV = "export the sound as uncompressed WAV", "save the numbers as CSV"
_TO_BIQUADS = "export the filters as biquads, as REW does for miniDSP"
_TO_TABLE = "save one sweep as CSV, under a header such as Hz,dB,degrees"

Formats = list[tuple[str, str, str]]
SOUNDS: Formats = [
    (r"\AfLaC", "FLAC sound, not a WAV file", TO_WAV),
    (r"\AOggS", "Ogg sound, not a WAV file", TO_WAV),
    (r"\AID3[\x02-\x04]|\A\xff[\xf2\xf3\xfa\xfb]", "MP3 sound, not a WAV file", TO_WAV),
    (r"(?s)\AFORM....AIF", "AIFF sound, not a WAV file", TO_WAV),
    (r"(?s)\A\0...ftyp", "MP4 or M4A, not a WAV file", TO_WAV),
]
NOT_TEXT: Formats = [
    *SOUNDS,
    (r"\ARIFF", "a WAV file", "read it with load_sound"),
    (r"\APK\x03\x04|\A\xd0\xcf\x11\xe0", "a workbook or a zip archive", _TO_CSV),
    (r"\A\x1f\x8b", "compressed", "unpack it first"),
    (r"\A\x93NUMPY", "a NumPy array", "read it with numpy.load"),
    (r"\AMATLAB [0-9.]+ MAT", "a MAT-file", "read it with scipy.io.loadmat"),
]
UNREAD: Formats = [
    (r"(?m)^Filter *[0-9]*: +(ON|OFF) ", "an Equalizer APO or REW list of filters", _TO_BIQUADS),
    (r"(?m)^GraphicEQ:", "Equalizer APO's GraphicEQ", "write its pairs as rows under Hz,dB"),
    (r"(?im)^ *# *[kmg]?hz +[syzgh] +(ma|db|ri)\b|\.s[0-9]+p\Z", "Touchstone", _TO_TABLE),
    (r"(?ms)^Step Information.*^Step Information", "several LTspice steps", "export one step"),
    (r"(?im)^ *data_radix *=", "an FPGA memory file (MIF)", _TO_CSV),
]
# Words that say that the numbers are not plain coefficients. Passing `layout` overrules them.
_OR = "or if it is not, pass layout="
_STRUCTURES = r"(?i)reflection coef|(lattice|ladder)( coef|:)|structure *:.{0,50}(latti|state-)"
_NEGATED = r"(?i)\b(a[12]|feedback|denom).{0,30}(negated|sign.(rev|inv|flip))|negated (a[12]|fe)"
OTHER_MEANINGS: Formats = [
    (r"(?i)s-domain coef|analog ?= ?True|paramtype,analog", "analog", f"use iir.Analog, {_OR}"),
    (_STRUCTURES, "labelled as another structure", f"convert it to b and a, {_OR}"),
    (_NEGATED, "labelled as negated in part", f"restore the signs, {_OR}"),
    (r"(?i)(first|only) half of the (taps|coef)", "half of a filter", f"add the rest, {_OR}"),
]


def refuse(name: str, contents: str, formats: Formats) -> None:
    """Refuse a file that its start or its name shows to be in one of these formats."""
    for pattern, kind, remedy in formats:
        if re.search(pattern, f"{contents[:HEAD]}\n{name}"):
            raise DesignError(f"{name} is {kind}", remedy=remedy)
