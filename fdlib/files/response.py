"""Measured frequency responses from CSV, FRD and ZMA files, and the text of REW and LTspice."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import arguments
from ..arguments import Complexes, Floats
from ..errors import DesignError, Remedy, warn, wrong
from ..options import DecimalMark
from . import formats, storage, table, text
from .numerals import plain
from .table import Table

MAX_DB = 3000  # beyond this, a squared magnitude overflows
HERTZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "rad/s": 0.5 / math.pi}
DEGREES = r"degs?|degr.e?s?|grad|\u00b0"
OHMS = r"ohms?|\u03c9|impedan\w+"
# The first of these that matches a word in a column's name gives its role.
ROLES = {
    "other": r"delay|coherence|thd|distortion|std|uncertainty",
    "phase": rf"phase\w*|fase|ph[ai]?|\u03c6|angle|winkel|d.phasage|arg|{DEGREES}",
    "level": r"db\w*|decibels?",  # a magnitude, even as "dB/Hz" or "dB re 1 V"
    "frequency": r"fr\w{1,2}[qck]\w*|[kmg]?hz|hertz|rad/s|omega",
    "real": r"re|real|realteil|r.elle",
    "imaginary": r"im|imag|imagin\w+",
    "impedance": OHMS,  # a magnitude, if there is no other
    "magnitude": r"spl|level|pegel|niveau|betrag|module|mag(n\w+)?|gain|amp(l\w*)?|abs|lin(ear)?",
}
# The words for each unit that a column may have. The first is the usual one.
UNITS = {
    "frequency": {"Hz": "hz|hertz"} | {unit: unit.lower() for unit in list(HERTZ)[1:]},
    "magnitude": {"dB": ROLES["level"], "linear": f"lin(ear)?|abs|ratio|v|volts?|pa|{OHMS}"},
    "phase": {"degrees": DEGREES, "radians": "rad(ian)?s?"},
    "real": {"real": ".*"},
    "imaginary": {"imag": ".*"},
}
# Words above the data that may give a column a rarer unit, as "in kHz" does, but not "at 1 kHz".
NOTED = {unit: unit.lower() for unit in list(HERTZ)[1:]} | {
    "linear": r"ohms?|in volts|linear (mag|gain|amp|unit)\w*|(mag|gain|amp)\w*\W+(is )?linear",
    "radians": r"radians|rad(?!/)",
}
BY_SUFFIX = {".frd": ["Hz", "dB", "degrees"], ".zma": ["Hz", "linear", "degrees"]}
BARE_NAMES = {"f": "frequency", "raw": "magnitude", "rad": "phase", "radians": "phase"}
# Names that turn the sign of a column, or change its scale.
ALTERED = (
    r"(?i)^-\w|atten|loss|d.mpfung|\blag|\b(pi|np|neper|cycles|turns|mrad)\b|\u03c0|%|\^2|\u00b2"
    r"|\b[km](ohm|\u03a9)|squared|power(?!.*db)"
)
Names = Sequence[str | None]


@dataclass(frozen=True, eq=False, repr=False)
class Response:
    """A measured frequency response, as `load_response` returns it (sections 4.2 and 7.4).

    Attributes
    ----------
    frequencies : ndarray
        In Hz, rising.
    magnitude_db : ndarray
    phase : ndarray or None
        In radians, wrapped or not as in the file; None if the file has none.

    Examples
    --------
    >>> Response(np.array([100.0, 200.0]), np.array([0.0, -20.0])).magnitude
    array([1. , 0.1])
    """

    frequencies: Floats
    magnitude_db: Floats
    phase: Floats | None = None

    @property
    def magnitude(self) -> Floats:
        """The magnitude as a ratio, which is what the fits take."""
        return 10 ** (self.magnitude_db / 20)

    @property
    def values(self) -> Complexes:
        """The complex response, for the fits that take the phase as well."""
        if self.phase is None:
            raise DesignError("this response has no phase", remedy="fit its .magnitude instead")
        return self.magnitude * np.exp(1j * self.phase)

    def __repr__(self) -> str:
        f, phase = self.frequencies, "without" if self.phase is None else "with"
        return f"<response at {len(f)} frequencies, {f[0]:g} to {f[-1]:g} Hz, {phase} phase>"


def load_response(
    path: storage.Place,
    *,
    columns: Names | None = None,
    decimal: DecimalMark | None = None,
) -> Response:
    """Read a measured response from CSV, FRD, ZMA, REW or LTspice (sections 4.2 and 7.4).

    The header says which column is which, and in what units. Without a header the columns are
    FRD's: Hz, dB and, if there is a third, degrees. An impedance is a linear magnitude, in ohms.

    Parameters
    ----------
    path : str, path or binary file
        At most 32 MB.
    columns : list of str, optional
        Names to use in place of the header, with None for a column to skip: ``"Hz"``, ``"kHz"``,
        ``"rad/s"``; ``"dB"``, ``"linear"``; ``"degrees"``, ``"radians"``; ``"real"``, ``"imag"``.
    decimal : {".", ","}, optional
        The decimal mark, for a file that leaves it in doubt.

    Warns
    -----
    DesignWarning
        If it has to assume a unit, or leaves out rows that REW marks with ``?``.

    Examples
    --------
    >>> import io
    >>> measured = load_response(io.BytesIO(b"f (kHz);Gain (dB)\\n0,1;-0,5\\n2,5;-3\\n"))
    >>> measured.frequencies, measured.magnitude_db, measured.phase
    (array([ 100., 2500.]), array([-0.5, -3. ]), None)
    """
    name, mark = storage.name_of(path), table.decimal_mark(decimal)
    with storage.blamed("path", "columns", "decimal"):
        contents = _unpaired(plain(text.decoded(name, storage.read(path, text.MAX_BYTES))))
        if columns is None:
            formats.refuse(name, contents, formats.UNREAD)
        data = table.read(name, text.lines(name, contents), mark, columns=True)
        return _response(data, *(_header(data) if columns is None else _given(data, columns)))


def _unpaired(contents: str) -> str:
    """LTspice's cells, ``(-3dB,45°)`` or ``0.5,0.5``, as two columns each under plain names."""
    contents, polar = re.subn(r"\(([-+.0-9e]+)dB, ?([-+.0-9e]+)[^\s)]{0,2}\)", r"\1\t\2", contents)
    found = re.search(r"(?im)^(?=.*\bfreq\.)(?=.*\b[vi]\w?\().{1,2000}$", contents[: formats.HEAD])
    if not found or not (polar or re.search(r"\t[-+0-9]+(\.[-+0-9e]*,|,[-+0-9]*[-.])", contents)):
        return contents
    names = re.sub(r"[^\t;(]*\([^\t;]*", "dB,degrees" if polar else "real,imag", found[0])
    return re.sub("[,;]", "\t", contents.replace(found[0], names, 1).replace('"', ""))


def _response(data: Table, where: str, names: list[str]) -> Response:
    places = _places(data, where, names)
    data.leave_out_unknown([place for role, place in places.items() if role != "frequency"])
    found = {role: np.array(data.column(place)) for role, place in places.items()}
    with np.errstate(over="ignore"):
        unit = _settled(data, where, names, places["frequency"], found["frequency"])
        f, phase = found["frequency"] * HERTZ[unit], found.get("phase")
        if {"real", "imaginary"} <= {*found}:
            h = found["real"] + 1j * found["imaginary"]
            level, phase = arguments.decibels(h), np.angle(h)
        else:
            level = found["magnitude"]
            if _settled(data, where, names, places["magnitude"], level) == "linear":
                _require(data, level >= 0, "a linear magnitude cannot be negative")
                level = arguments.decibels(level)
            if phase is not None:
                unit = _settled(data, where, names, places["phase"], phase)
                phase = np.radians(phase) if unit == "degrees" else phase
    _require(data, np.isfinite(f) & (f >= 0), "the frequency is negative or too large")
    _require(data, np.abs(level) <= MAX_DB, f"the magnitude is beyond {MAX_DB} dB")
    step = -1 if 2 * np.count_nonzero(np.diff(f) < 0) >= len(f) else 1
    ordered = np.append(True, step * np.diff(f) > 0)
    _require(data, ordered, "the frequency is repeated or out of order", "keep one sweep to a file")
    return Response(f[::step], level[::step], None if phase is None else phase[::step])


def _words(label: str) -> list[str]:
    label = re.sub(r"(?<=[a-z]{3})(?=[A-Z])(?<!k)", " ", label).lower()
    label = re.sub(r"[0-9] ?k?hz", "", label)  # a frequency, and not the unit of a column
    return re.findall(r"rad/s(?:ec)?\b|[^\W\d_]+|\u00b0", label.replace("rad/sec", "rad/s"))


def _role(label: str) -> str:
    words = _words(label)
    found = (role for role in ROLES if any(re.fullmatch(ROLES[role], word) for word in words))
    return next(found, BARE_NAMES.get(" ".join(words), "other")).replace("level", "magnitude")


def _roles(names: Names) -> list[str]:
    roles = [_role(name or "") for name in names]
    impedance = "other" if "magnitude" in roles else "magnitude"
    return [impedance if role == "impedance" else role for role in roles]


def _unit(role: str, label: str, *, guess: bool = False) -> str | None:
    """The unit that a column's name states, or as a guess the usual one, as `columns` names it."""
    for unit, pattern in UNITS[role].items():
        if any(re.fullmatch(pattern, word) for word in _words(label)):
            return unit
    implied = role == "magnitude" and {"spl", "raw"} & {*_words(label)}
    return next(iter(UNITS[role])) if guess or implied else None


def _naming(names: list[str], *changes: dict[int, str | None], lead: str = "") -> Remedy:
    """The advice to pass `columns`: as the names have them, but for each of some changes."""
    roles = _roles(names)
    places = {roles.index(role): role for role in UNITS if role in roles}
    usual = {k: _unit(role, names[k], guess=True) for k, role in places.items()}
    ways = [[(usual | change).get(k) for k in range(len(names))] for change in changes or [{}]]
    shown = " or ".join(f"columns={way}" for way in ways)
    advice = f"{lead}name the columns and their units, there or as in {shown:.300}"
    return Remedy(advice, *({"columns": way} for way in ways))


def _usual(data: Table) -> list[str]:
    """The columns of a file that does not name them."""
    notes = " ".join(line.text for line in data.notes[-table.MAX_NOTES :])
    in_ohms = re.search(r"(?i)(?<![0-9][- ])\bohms\b", notes) and not re.search(r"dB\b|SPL", notes)
    known = BY_SUFFIX.get(data.name[-4:].lower(), BY_SUFFIX[".zma" if in_ohms else ".frd"])
    return (known + [""] * data.width)[: data.width]


def _places(data: Table, where: str, names: list[str]) -> dict[str, int]:
    """Which column has each role."""
    places: dict[str, int] = {}
    for place, (role, label) in enumerate(zip(_roles(names), names, strict=True)):
        if role in places:
            other = {places[role]: None, place: _unit(role, label, guess=True)}
            both = f"{arguments.shown(names[places[role]])} and {arguments.shown(label)}"
            cause = f"{where}: both {both} could be the {role}"
            raise DesignError(cause, remedy=_naming(names, {}, other))
        if role != "other":
            if re.search(ALTERED, label):
                cause = f"{where}: {arguments.shown(label)} may differ in sign or scale"
                raise DesignError(
                    f"{cause} from a {role}", remedy=_naming(names, lead="convert it, or ")
                )
            places[role] = place
    if "frequency" in places and ("magnitude" in places or {"real", "imaginary"} <= {*places}):
        return places
    missing = "magnitude" if "frequency" in places else "frequency"
    cause = f"{where}: none of {arguments.shown(names)} is the {missing}"
    raise DesignError(cause, remedy=_naming(_usual(data)) if data.width > 1 else "")


def _is_header(names: list[str]) -> bool:
    roles = set(_roles(names)) - {"other"}
    return len(roles) > 1 and not any(table.starts_with_numbers(name) for name in names)


def _given(data: Table, columns: Names) -> tuple[str, list[str]]:
    names = arguments.listed("columns", columns)
    if len(names) != data.width or not all(n is None or isinstance(n, str) for n in names):
        fault = f"must list a name or None for each of the {data.width} columns in {data.name}"
        raise wrong("columns", columns, fault)
    return "columns", [name or "" for name in names]


def _header(data: Table) -> tuple[str, list[str]]:
    """Where the columns are named, and their names."""
    candidates, usual = list(data.headers()), _usual(data)
    is_known = data.name[-4:].lower() in BY_SUFFIX
    for k, (line, names) in enumerate(candidates):
        for other, more in candidates[k + 1 : k + 2]:  # a row of names above a row of units
            units = all(len(_words(name)) < 2 for name in names)
            if units and other.number == line.number - 1 and _is_header(more):
                names = [f"{first} {second}" for first, second in zip(more, names, strict=True)]
        if is_known and re.fullmatch(r"(?i)freq\w* (mag\w*|z|imp\w*)( phase)?", " ".join(names)):
            names = usual
        if _is_header(names):
            return f"{data.name}, line {line.number}", names
    width = np.bincount([len(row) for row in data.rows]).argmax()
    for k in (k for k, row in enumerate(data.rows) if len(row) > width):  # a stray delimiter?
        cause = f"this row has {len(data.row(k))} cells, where {width} are expected"
        raise DesignError(f"{data.where(k)}: {cause}")
    remedy = _naming(usual) if data.width > 1 else ""
    for line in data.notes[-1:]:
        cells = table.split(line.text[: table.MAX_HEADER], data.delimiter)
        named = data.delimiter != table.SPACE and len(cells) == data.width and not line.is_comment
        short = 0 < len(cells) <= 2 * data.width and _role(cells[0]) == "frequency"
        short = short and not re.search("=|^[0-9]|(?i:respons)", line.text)
        if (named or short) and not re.search(r": |[0-9] ?k?Hz", line.text):  # as a title has
            below = f"the {data.width} columns from line {data.lines[0].number} on"
            cause = f"{line.quoted(data.name)} does not say what {below} hold"
            raise DesignError(cause, remedy=remedy)
    if data.width not in (2, 3):
        cause = f"with no header a response needs 2 or 3 columns, and this has {data.width}"
        raise DesignError(f"{data.where()}: {cause}", remedy=remedy)
    data.leave_out_unknown(range(1, data.width))
    data.row(0)  # a damaged header is the likelier cause, so it is refused first
    for place in range(data.width):
        _refuse_noted_unit(data, usual, place, usual[place])
    if not is_known:
        remedy = Remedy("pass that to be sure", {"columns": usual})
        cause = f"{data.name} has no header, so it is read as columns={usual}"
        warn(cause, arguments=("path", "columns"), remedy=remedy)
    return data.where(), usual


def _refuse_noted_unit(data: Table, names: list[str], place: int, assumed: str) -> None:
    """Refuse to assume the unit of a column, if a title or a comment may give it another."""
    role = _roles(names)[place]
    for unit in (unit for unit in UNITS[role] if unit in NOTED and unit != assumed):
        for line in data.notes[-table.MAX_NOTES :]:
            if re.search(rf"(?i)(?<![0-9][- ])\b({NOTED[unit]})\b", line.text):
                raise DesignError(
                    f"{data.name}, line {line.number}: this may be the unit of the {role}",
                    remedy=_naming(names, {place: unit}, {place: assumed}),
                )


def _settled(data: Table, where: str, names: list[str], place: int, values: Floats) -> str:
    """The unit of a column: from its name, or else from its values, if they leave no doubt."""
    role, label = _roles(names)[place], names[place]
    unit, (usual, other, *_) = _unit(role, label), UNITS[role]
    opening = f"{where}: {arguments.shown(label)}"
    strange = not unit and re.search(r"(?i)norm|sample|nyquist|rad|omega|rpm|hz|hertz|[(\[]", label)
    if role == "frequency" and (strange or re.search("mHz|(?i:(?<![a-z])log)", label)):
        raise DesignError(f"{opening} is not in Hz, kHz, MHz, GHz or rad/s", remedy=_naming(names))
    if unit or (role == "phase" and not values.any()):
        return unit or usual
    _refuse_noted_unit(data, names, place, usual)
    if role == "frequency":
        return usual
    if values.min() >= 0 if role == "magnitude" else np.abs(values).max() <= 2 * np.pi:
        remedy = _naming(names, {place: usual}, {place: other})
        raise DesignError(f"{opening} could be {usual!r} or {other!r}", remedy=remedy)
    sign = "goes below 0" if role == "magnitude" else "passes 2 pi"
    cause = f"{opening} has no unit, but {sign}, so it is read as {usual}"
    warn(cause, arguments=("path", "columns"), remedy=_naming(names))
    return usual


def _require(data: Table, good: NDArray[np.bool_], cause: str, remedy: str = "") -> None:
    if not good.all():
        raise DesignError(f"{data.where(int(good.argmin()))}: {cause}", remedy=remedy)
