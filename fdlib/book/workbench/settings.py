"""Read the workbench's settings from the text that was typed."""

import contextlib
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ... import arguments
from ...errors import DesignError, wrong
from ...files import typed_numbers
from ...mask import Mask
from ...spec import Spec
from .fields import DESIGNED, FIELDS
from .rows import read_mask

# Pass-band and stop-band edges to start from, as fractions of the sampling rate.
STARTING_EDGES = {
    "lowpass": ([0.125], [0.175]),
    "highpass": ([0.175], [0.125]),
    "bandpass": ([0.15, 0.25], [0.1, 0.3]),
    "bandstop": ([0.1, 0.3], [0.15, 0.25]),
}
VALUES = {"on": True, "32": 32}  # the choices that the library does not take as text


def written(values: Any) -> str:
    """Numbers as text that reads back exactly."""
    return " ".join(repr(float(value)).removesuffix(".0") for value in np.ravel(values))


def spec_texts(spec: Mask) -> dict[str, str]:
    """The settings that give this specification."""
    if not isinstance(spec, Spec):
        cells = [["none" if x is None else written(x) for x in row] for row in spec.rows]
        rows = ([cell.replace(" ", " to ") for cell in row] for row in cells)
        return {"fs": written(spec.fs), "rows": "\n".join(map(" ".join, rows))}
    names = ("fs", "passband", "stopband", "ripple_db", "attenuation_db")
    return {"kind": spec.kind} | {name: written(getattr(spec, name)) for name in names}


class Settings:
    """The text of every field. Each is read, and may be refused, only when it is needed."""

    def __init__(self, texts: Mapping[str, object]) -> None:
        for name in texts:
            arguments.choice("setting", name, FIELDS)
        self.texts = {name: str(texts.get(name, field.default)) for name, field in FIELDS.items()}

    def but(self, **changes: str) -> "Settings":
        """A copy with other texts."""
        return Settings(self.texts | changes)

    def refusal(self, name: str, fault: str) -> DesignError:
        """The error for a field's text."""
        return wrong(name, self.texts[name], fault)

    def choice(self, name: str) -> Any:
        """One of a field's choices."""
        return arguments.choice(name, self.texts[name], FIELDS[name].choices)

    def numbers(self, name: str) -> list[float]:
        """All the numbers in a field."""
        return typed_numbers(self.texts[name], name=name)

    def number(self, name: str, **bounds: float) -> float:
        """A field's one number."""
        values = self.numbers(name)
        if len(values) != 1:
            raise self.refusal(name, "must be one real number" if values else "is empty; type one")
        return arguments.number(name, values[0], **bounds)

    def integer(self, name: str, at_least: int, at_most: int) -> int:
        """A field's one whole number."""
        return arguments.integer(name, self.number(name), at_least=at_least, at_most=at_most)

    @property
    def fs(self) -> float:
        """The sampling rate."""
        return arguments.sample_rate(self.number("fs"))

    @property
    def in_rows(self) -> bool:
        """Whether the mask is typed as rows."""
        source = self.texts["source"]
        return source == "mask" or (source, self.texts["mask"]) == ("coefficients", "rows")

    @property
    def spec(self) -> Mask:
        """The specification."""
        if self.in_rows:
            return read_mask(self.texts["rows"], self.fs)
        edges = self.numbers("passband"), self.numbers("stopband")
        tolerances = self.number("ripple_db"), self.number("attenuation_db")
        return Spec(self.choice("kind"), *edges, *tolerances, self.fs)

    @property
    def floating(self) -> bool:
        """Whether the filter is left in floating point."""
        return self.choice("arithmetic") == "float"

    @property
    def bits(self) -> int | None:
        """The word length, or None for the fewest bits that meet the specification."""
        fewest = self.texts["bits"].strip().lower() == "fewest"
        return None if fewest else self.integer("bits", 2, 32)

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of `fixed.realize`, other than `bits`, that differ from its defaults."""
        names = ("structure", "scaling", "rounding", "error_feedback", "accumulator")
        chosen: dict[str, Any] = {n: v for n in names if (v := self.choice(n)) != FIELDS[n].default}
        chosen = {name: VALUES.get(text, text) for name, text in chosen.items()}
        if self.numbers("state_bits"):
            chosen["state_bits"] = self.integer("state_bits", self.bits or 2, 32)
        if self.numbers("gain"):
            chosen["gain"] = self.number("gain", above=0)
        return chosen

    def starting_edges(self) -> dict[str, str]:
        """Edges that work for this kind and this sampling rate."""
        try:
            fs = self.fs
        except DesignError:
            fs = float(FIELDS["fs"].default)
        pairs = zip(("passband", "stopband"), STARTING_EDGES[self.choice("kind")], strict=True)
        return {name: " ".join(f"{fs * edge:.12g}" for edge in edges) for name, edges in pairs}

    def mended(self, loose: Collection[str]) -> "Settings":
        """The same, but with working values in those of the `loose` fields that now fail.

        A field is loose when its text was not typed for the present kind, rate or method.
        """
        mended = self.but(size="") if "size" in loose else self
        source, judged = self.texts["source"], self.texts["mask"] != "no"
        masked = source in DESIGNED or (source == "coefficients" and judged)
        if "bits" in loose and self.texts["bits"] == "fewest" and not masked:
            mended = mended.but(bits=FIELDS["bits"].default)
        if "passband" in loose and "stopband" in loose:
            with contextlib.suppress(DesignError):
                swapped = {"passband": self.texts["stopband"], "stopband": self.texts["passband"]}
                for edges in ({}, swapped, self.starting_edges()):
                    with contextlib.suppress(DesignError):
                        _ = self.but(ripple_db="1", attenuation_db="1", **edges).spec
                        mended = mended.but(**edges)
                        break
        return mended
