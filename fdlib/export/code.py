"""What every export shares: the result, safe names, and the model to be written out."""

import keyword
import os
import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

from ..errors import Blame, DesignError, Remedy, bad_filter, wrong
from ..files import storage
from ..filters import FIR, IIR
from ..filters.base import digital
from ..fixed import Realization, realize

Model = TypeVar("Model", covariant=True)

USUAL: Any = ...  # marks an option that was left out; for some options, None is a choice
MAX_NOISE_DB = -40
MAX_NAME = 24  # with a suffix, still within the 31 characters that every C linker tells apart
C_KEYWORDS = """
    alignas alignof asm auto bool break case char const constexpr continue default do double else
    enum extern false float for goto if inline int long nullptr register restrict return short
    signed sizeof static static_assert struct switch thread_local true typedef typeof union
    unsigned void volatile while
"""


@dataclass(frozen=True, eq=False, repr=False)
class Export(Generic[Model]):
    """Source code for a filter, and the model of what it computes (sections 5.2 and 9.2).

    Printing it, or leaving it as the last line of a notebook cell, shows the code.

    Attributes
    ----------
    files : dict
        The text of each file, by its name. The first is `code`.
    model : Realization, FIR or IIR
        Fixed-point code equals ``model.run`` bit for bit, and so has the gain ``model.gain``.
        For floating-point C it is a filter whose ``apply`` and ``run`` round as the code does.

    Examples
    --------
    >>> from fdlib import FIR, export
    >>> exported = export.tms32010(FIR([1, 2, 1]), name="smooth")
    >>> list(exported.files), exported.model.gain
    (['smooth.asm'], 0.25)
    """

    files: Mapping[str, str]
    model: Model

    @property
    def code(self) -> str:
        """The main file, which is complete without the others."""
        return next(iter(self.files.values()))

    def save(self, folder: str | os.PathLike[str] = ".") -> list[Path]:
        """Write `files` into a folder, over any of the same names (section 9.2).

        They are replaced together: after a failure, all the old ones are as they were.

        Returns
        -------
        list of Path

        Examples
        --------
        >>> import tempfile
        >>> from fdlib import FIR, export
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     [path.name for path in export.tms32010(FIR([1, 1]), name="pair").save(folder)]
        ['pair.asm']
        """
        with storage.blamed("folder"):
            if not isinstance(folder, str | os.PathLike) or not os.path.isdir(folder):
                raise wrong("folder", folder, "must be a folder that exists")
            contents = {Path(folder, name): text.encode() for name, text in self.files.items()}
            storage.replace(contents)
        return list(contents)

    def __str__(self) -> str:
        return self.code

    def __repr__(self) -> str:
        return f"<{' and '.join(self.files)} for {self.model!r}>"

    def _repr_html_(self) -> str:
        style = "max-height:30em;overflow:auto"
        return f'<pre class="fd-source" tabindex="0" style="{style}">{escape(self.code)}</pre>'


def identifier(name: object, reserved: Iterable[str] = ()) -> str:
    """A name that is safe as a file name and in every language that we write."""
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)):
        fault = "must start with a letter and hold only ASCII letters, digits and underscores"
        raise wrong("name", name, fault)
    if len(name) > MAX_NAME:
        raise wrong("name", name, f"is over {MAX_NAME} characters")
    if keyword.iskeyword(name) or name in (*C_KEYWORDS.split(), *reserved):
        raise name_taken(name, "is a reserved word in the generated code")
    return str(name)


def name_taken(name: str, cause: str) -> DesignError:
    """The refusal of a name that already means something, with one that does not."""
    other = f"{name[: MAX_NAME - 7]}_filter"
    remedy = Remedy(f"choose another, such as name={other!r}", {"name": other})
    return wrong("name", name, cause, remedy)


def designed(filter: object, options: Iterable[str] = ()) -> FIR | IIR:
    """A filter that is not yet a realization, for code that takes no `options` of `realize`."""
    for option in options:
        raise Blame(option).error(f"{option} does not apply to floating point", "leave it out")
    if isinstance(filter, Realization):
        cause = "filter is a fixed-point realization and this code is floating point"
        raise bad_filter(cause, "pass its .filter or its .quantized")
    return cast(FIR | IIR, digital(filter))


def chosen(given: dict[str, Any]) -> dict[str, Any]:
    """Those of an exporter's arguments that are options of `realize`, and were not left out."""
    known = realize.__kwdefaults__ or {}
    return {name: given[name] for name in known if given.get(name, USUAL) is not USUAL}


def realized(filter: object, options: dict[str, Any], **defaults: Any) -> Realization:
    """A realization as it stands, or that of a filter with a target's defaults."""
    if not isinstance(filter, Realization):
        return realize(designed(filter), **defaults | options)
    for option in options:
        cause = f"{option} cannot change a finished realization"
        raise Blame(*options).error(cause, "pass its .filter")
    return filter


def warn_if_noisy(model: Realization) -> None:
    """A target's fixed arithmetic can drown a narrow filter whose response still looks right."""
    if isinstance(model.filter, IIR) and model.is_stable and model.noise.db > MAX_NOISE_DB:
        cause = f"in this arithmetic the round-off error is {model.noise.db:.0f} dB of full scale"
        remedy = "use floating point, or export.c, which can choose a quieter structure"
        Blame("filter").warn(cause, remedy)


def described(filter: FIR | IIR, model: object = None) -> list[str]:
    """Lines for the opening comment. They hold nothing that could end a comment."""
    size = f"length {filter.length}" if isinstance(filter, FIR) else f"order {filter.order}"
    rate = "" if filter.fs == 1 else f", for a sampling rate of {filter.fs:.12g} Hz"
    lines = [f"{'FIR' if isinstance(filter, FIR) else 'IIR'} filter of {size}{rate}."]
    if isinstance(model, Realization):
        form = model.structure + (f", {model.section} sections" if model.section else "")
        lines.append(f"Structure: {re.sub(r'[^A-Za-z0-9_, ]', '_', form)}; {model.bits}-bit words.")
        lines.append(f"The gain, relative to that of the design, is {model.gain:.9g}.")
    return lines


def rows(values: Iterable[object]) -> str:
    """Values separated by commas, in indented lines."""
    text = " ".join(f"{value}," for value in values)
    return textwrap.indent(textwrap.fill(text, 92, break_on_hyphens=False), "    ")
