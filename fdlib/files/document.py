"""The library's own JSON format, which docs/files.md describes.

Every field is listed here by name, so that a change to a class cannot change the format unseen.
"""

import json
import re
from typing import Any

import numpy as np

from .. import arguments
from ..errors import DesignError, wrong
from ..filters import FIR, IIR
from ..filters.recursive import sections_of, with_sections
from ..fixed import Node, QuantizedFIR, QuantizedIIR, Realization, Term
from ..iir import Analog
from ..iir.notches import Comb
from ..mask import Mask
from ..spec import Spec

VERSION = 1
Saved = FIR | IIR | Analog | Mask | Realization

KINDS: dict[str, tuple[type, str]] = {
    "quantized_fir": (QuantizedFIR, "fs bits step deviation rounded_deviation converged taps"),
    "quantized_iir": (QuantizedIIR, "fs bits sos"),
    "fir": (FIR, "fs taps"),
    "comb": (Comb, "fs gain gain_exponent feedback zeros poles"),  # an IIR too, so it comes first
    "iir": (IIR, "fs gain gain_exponent zeros poles sections"),
    "analog": (Analog, "gain gain_exponent zeros poles"),
    "spec": (Spec, "response fs passband stopband ripple_db attenuation_db"),
    "mask": (Mask, "fs rows"),  # a Spec is a Mask too, so it comes first
    "realization": (Realization, "structure section bits gain output error_feedback nodes filter"),
}
NODE = "name shift bits rounding overflow accumulator accumulator_overflow terms"
ATTRIBUTES = {"response": "kind"}


def dumps(thing: Saved) -> str:
    """The text of a file. Python writes the shortest digits that give each double back."""
    return _laid_out({"format": "fdlib", "version": VERSION} | _described(thing), "") + "\n"


def _described(thing: Any) -> dict[str, Any]:
    for kind, (cls, names) in KINDS.items():
        if isinstance(thing, cls):
            return {"kind": kind} | _fields(thing, names)
    fault = "must be a filter, a Spec, a Mask or a Realization"
    raise wrong("thing", thing, fault, "for an array of taps, save FIR(taps)")


def _fields(thing: Any, names: str) -> dict[str, Any]:
    result = {}
    for name in names.split():
        attribute = ATTRIBUTES.get(name, name)
        value: Any = sections_of(thing) if name == "sections" else getattr(thing, attribute)
        if name in ("zeros", "poles"):
            value = np.column_stack([value.real, value.imag])
        elif name == "nodes":
            value = [_fields(node, NODE) for node in value]
        elif name == "filter":
            value = _described(value)
        result[name] = value.tolist() if isinstance(value, np.ndarray) else value
    return result


def _laid_out(value: Any, margin: str) -> str:
    """JSON with a line for each field, root, section and term."""
    inner = margin + " "
    if isinstance(value, dict):
        items = [f'{inner}"{key}": {_laid_out(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(items) + f"\n{margin}}}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple | dict):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{margin}]"
    return json.dumps(value, allow_nan=False)


def is_ours(text: str) -> bool:
    """Whether text is meant as this format, even if it is damaged."""
    quoted = text.lstrip().startswith("/*")  # in the comment that opens exported C
    return bool(not quoted and re.search(r'"format"\s*:\s*"fdlib"', text)) or (
        text.lstrip().startswith("{") and bool(re.search('"(format|version|kind)"', text))
    )


def loads(name: str, text: str) -> Saved:
    """What a file holds."""
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats)
        if not isinstance(fields, dict) or fields.pop("format", None) != "fdlib":
            raise DesignError('this JSON was not written by fdlib.save: it lacks "format": "fdlib"')
        version = arguments.integer("version", fields.pop("version", None), at_most=2**53)
        if version > VERSION:
            raise DesignError(
                f"it is in version {version} of the format, and this fdlib reads up to {VERSION}",
                remedy="install a newer fdlib",
            )
        return _built(fields, list(KINDS))
    except json.JSONDecodeError as error:
        raise DesignError(
            f"{name}, line {error.lineno}: the JSON is damaged or cut short ({error.msg})"
        ) from None
    except RecursionError:
        raise DesignError(f"{name}: the JSON is nested too deeply") from None
    except DesignError as error:
        raise DesignError(f"{name}: {error.cause}", remedy=str(error.remedy)) from None
    except ValueError as error:  # an integer of thousands of digits
        raise DesignError(f"{name}: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise DesignError(f"the field {arguments.shown(key)} is given twice")
        if isinstance(value, list) and bool in {
            type(item) for row in value for item in (row if isinstance(row, list) else [row])
        }:
            raise DesignError(f"{arguments.shown(key)} holds true or false in place of a number")
        result[key] = value
    return result


def _exactly(what: str, fields: Any, names: str) -> dict[str, Any]:
    """The arguments that these fields, and no others, give to a class."""
    wanted = names.split()
    for name in [*arguments.instance(what, fields, dict), *wanted]:
        if name not in wanted:
            listed = f"its fields are {', '.join(wanted)}"
            raise DesignError(f"{what} has no field {arguments.shown(name)}; {listed}")
        if name not in fields:
            raise DesignError(f"{what} lacks the field {name!r}")
    return {ATTRIBUTES.get(name, name): _argument(name, fields[name]) for name in wanted}


def _argument(name: str, value: Any) -> Any:
    if name in ("zeros", "poles", "nodes", "terms", "error_feedback"):
        arguments.instance(name, value, list)
    if name in ("zeros", "poles"):
        parts = arguments.numeric(name, value)
        if value and parts.shape[1:] != (2,):
            raise DesignError(f"{name} must be a list of pairs, [real part, imaginary part]")
        return parts.ravel().view(complex)
    if name == "filter":
        return _built(value, ["fir", "comb", "iir", "quantized_fir", "quantized_iir"])
    if name == "nodes":
        return [Node(**_exactly("a node", node, NODE)) for node in value]
    if name == "terms":
        if not all(isinstance(term, list) and len(term) == 4 for term in value):
            raise DesignError("each term must be [coefficient, shift, source, delay]")
        return [Term(*term) for term in value]
    if name == "section" and value is not None:
        arguments.instance(name, value, str)
    return tuple(value) if name == "error_feedback" else value


def _built(given: Any, kinds: list[str]) -> Any:
    stated = arguments.instance("filter", given, dict).pop("kind", None)
    cls, names = KINDS[kind := arguments.choice("kind", stated, kinds)]
    fields = _exactly(f"the {kind}", {"sections": None} | given if kind == "iir" else given, names)
    sections = fields.pop("sections", None)
    result = cls(**fields)
    if kind == "comb":
        _check_comb(result)
    return result if sections is None else _with_sections(result, sections)


def _check_comb(f: Comb) -> None:
    """Refuse roots that are not those of the difference equation which the comb runs."""
    n = f.period
    for roots, power in ((f.zeros, 1), (f.poles, arguments.number("feedback", f.feedback))):
        steps = np.round(np.angle(roots) * n / (2 * np.pi))
        if not (
            0 < len(roots) == len(set(steps % n)) == n
            and 0 <= f.feedback < 1
            and np.allclose(roots, power ** (1 / n) * np.exp(2j * np.pi * steps / n), 0, 1e-14)
        ):
            raise DesignError(
                "zeros, poles and feedback are not those of one comb",
                remedy="make a new one with iir.comb",
            )


def _with_sections(f: IIR, given: Any) -> IIR:
    """The filter, made to run as the saved sections, whose order and scaling fix its last bits."""
    rows = arguments.finite("sections", given)
    if rows.ndim != 2 or rows.shape[1] != 6 or (rows[:, 3] != 1).any():
        raise DesignError("sections must be rows of [b0, b1, b2, 1, a1, a2]")
    if (result := with_sections(f, rows)) is None:
        raise DesignError(
            "the sections are not the filter that zeros, poles and gain describe",
            remedy="after editing those, delete the field 'sections'",
        )
    return result
