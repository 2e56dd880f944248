"""The check of a C export against its specification, and the comment that opens it."""

import inspect
import json
import re
import textwrap
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .. import arguments
from ..design import design
from ..errors import DesignError, Remedy, bad_spec, gathered, warn
from ..files import document
from ..filters import FIR
from ..fixed import Realization
from ..mask import Mask, checked
from ..version import __version__
from .code import chosen, described
from .ranges import is_tractable
from .single import judged

Asked = dict[str, Any]  # the keyword arguments of an export
Build = Callable[[Any, Asked], Any]  # from those and a filter to the model


def vouched(
    export: Callable[..., Any], build: Build, filter: Any, asked: Asked, cures: list[Asked]
) -> tuple[Any, str]:
    """The model and its opening comment. A refusal names the first of the `cures` that works."""
    arguments.instance("self_test", asked["self_test"], bool)
    spec = None if asked["spec"] is None else checked(asked["spec"])
    with gathered() as held:
        model = build(filter, asked)
    if spec is not None and (failures := judged(spec, model).failures):
        cause = f"the code would miss the specification: {'; '.join(failures)}"
        raise bad_spec(cause, _remedy(build, filter, asked, cures))
    for warning in held:
        warn(warning)
    lines = [*described(getattr(filter, "filter", filter), model), *_reached(model, spec)]
    lines.append(f"Written by fdlib {__version__}. This Python writes the same code again:")
    if hasattr(filter, "step") and isinstance(model, Realization):  # JSON would forget its words
        filter, asked = model, {key: asked[key] for key in asked if key not in chosen(asked)}
    text = "\n * ".join(line for each in lines for line in textwrap.wrap(each, 96))
    return model, f"/* {text}\n\n{_recipe(export, filter, asked)}\n\n */\n"


def _remedy(build: Build, filter: Any, asked: Asked, cures: list[Asked]) -> Remedy:
    for typed, other in _filters(filter, asked["spec"]):
        for cure in [{}, *cures] if typed else cures:
            with gathered(), suppress(DesignError):
                if judged(asked["spec"], build(other, asked | cure)):
                    words = [typed] * bool(typed) + [f"{k}={v!r}" for k, v in cure.items()]
                    option = ({"filter": other} if typed else {}) | cure
                    return Remedy(f"pass {' with '.join(words)}", option)
    return Remedy("no word length cures it with these options, so leave some out, or ask for less")


def _filters(filter: Any, spec: Mask) -> Iterator[tuple[str, Any]]:
    """The filter to export, and what to call it. An optimal design has no room for rounding."""
    plain = getattr(filter, "filter", filter)
    if spec.check(plain):
        yield "" if plain is filter else "its .filter", plain
    method: Any = "equiripple" if isinstance(plain, FIR) else "elliptic"
    with suppress(DesignError):
        with gathered():
            roomy = design(spec.tightened(1), method)
        yield f"the filter design(spec.tightened(1), {method!r})", roomy


def _reached(model: Any, spec: Mask | None) -> Iterator[str]:
    if not isinstance(model, Realization):
        form = f"cascade, {model.section} sections" if model.section else "direct"
        yield f"Structure: {form}; single precision."
        if model.section not in (None, "transposed"):
            yield "These state-space sections are used because biquads would be too inaccurate."
        yield "The gain, relative to that of the design, is 1."
        yield f"Rounding can put the output off by about {model.error:.1e} of the peak gain."
    elif spec is None and is_tractable(model) and model.is_stable:
        yield f"Rounded coefficients change the response by {model.coefficient_error:.1e} rms."
        yield f"The predicted round-off error is {model.noise.db:.0f} dB of full scale."
    if spec is not None:
        for line in (f"Asked: {spec!r}.", f"Reached: {judged(spec, model)!r}."):
            yield re.sub(r"[^ -~]|[*?\\]", "_", line)  # nothing that could end the comment


def _recipe(export: Callable[..., Any], filter: Any, asked: Asked) -> str:
    """Python that holds the filter and the specification as `fdlib.save` would write them."""
    usual = inspect.signature(export).parameters
    given = {key: value for key, value in asked.items() if key != "spec"}
    plain = json.loads(json.dumps(given, default=lambda v: np.asarray(v).tolist()))
    typed = [f"{key}={value!r}" for key, value in plain.items() if value != usual[key].default]
    lines = ["import io, fdlib"]
    for name, thing in (("f", filter), ("spec", asked["spec"])):
        if thing is not None:
            text = json.dumps(json.loads(document.dumps(thing)), separators=(",\n", ":"))
            # Only strings can hold these, which could end the comment or the Python string.
            text = re.sub(r"[ */?'$]", lambda found: f"\\u{ord(found[0]):04x}", text)
            text = textwrap.fill(text, 99, break_long_words=False, break_on_hyphens=False)
            lines.append(f"{name} = fdlib.load(io.BytesIO(rb'''\n{text}'''))")
    typed += ["spec=spec"] * (asked["spec"] is not None)
    lines += [f"exported = fdlib.export.{export.__name__}({', '.join(['f', *typed])})"]
    return "\n".join([*lines, 'exported.save(".")'])
