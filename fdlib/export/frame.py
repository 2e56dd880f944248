"""What all C exports share: a source file and its header, around a state and a few functions."""

import random
import textwrap
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..fixed import Format, Realization
from .c_helpers import needed
from .code import name_taken, rows
from .ranges import is_tractable

C_HEADERS = """
    assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign
    stdarg stdatomic stdbit stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string tgmath
    threads time uchar wchar wctype
"""
TESTED = 32  # outputs in a self-test


class Source(NamedTuple):
    """The parts of a C export, with `$` for the filter's name."""

    includes: list[str]
    samples: tuple[str, str]  # the types of the input and of the output
    members: list[str]  # of the state
    private: list[str]  # tables, and functions that the header does not declare
    functions: list[tuple[str, str, str]]  # the comment, the signature and the body of each
    around: tuple[str, str] = ("", "")  # lines before and after all the definitions
    slack: float = 0.0  # how far the output may be from the model's, as a fraction of its peak


def indented(lines: Iterable[str]) -> str:
    """Lines, one level further in."""
    return textwrap.indent("\n".join(lines), "    ")


def table(kind: str, name: str, lines: list[list[Any]]) -> str:
    """A constant array, with a new line for each row."""
    text = "\n".join(rows(map(literal, row)) for row in lines)
    return f"static const {kind} {name}[{sum(map(len, lines))}] = {{\n{text}\n}};"


def literal(value: float) -> str:
    """A whole number, or the nine digits that fix a float."""
    return f"{value:.8e}f" if isinstance(value, float) else str(value)


def c_files(name: str, opening: str, source: Source, tested: Any) -> dict[str, str]:
    """A source file, which repeats its header, with a self-test if a model is to be `tested`."""
    if name.lower() in C_HEADERS.split():  # Windows and macOS take Math.h for math.h
        raise name_taken(name, f"would hide the standard header {name.lower()}.h")
    functions = [*source.functions, *([_self_test(tested, source)] if tested else [])]
    included = "\n".join(f"#include {file}" for file in source.includes)
    declared = "".join(f"/* {note} */\n{signature};\n\n" for note, signature, _ in functions)
    header = f"""\
#ifndef FDLIB_$_H
#define FDLIB_$_H

{included}

#ifdef __cplusplus
extern "C" {{
#endif

typedef struct {{
{indented(source.members or ["char unused;"])}
}} $_state;

{declared}#ifdef __cplusplus
}}
#endif
#endif
"""
    bodies = [f"{signature}\n{{\n{body}\n}}" for _, signature, body in functions]
    first, last = source.around
    parts = [header, first, *source.private, *needed("".join(bodies)), *bodies, last]
    whole = "\n".join(part.strip("\n") + "\n" for part in parts if part)
    files = {f"{name}.c": whole, f"{name}.h": header}
    return {file: opening + text.replace("$", name) for file, text in files.items()}


def _self_test(model: Any, source: Source) -> tuple[str, str, str]:
    """Random levels, each held long enough for the test to outlast the filter's memory."""
    draw, (sample, result) = random.Random(0).random, source.samples
    x = np.array([round(2 * draw() - 1, 3) for _ in range(TESTED)], np.float32).astype(float)
    if isinstance(model, Realization):
        x = Format(model.bits).to_integers(x)
        graph, poles = model.model.wiring, model.model.poles if is_tractable(model) else np.ones(1)
    else:
        graph, poles = model.graph, model.poles
    radius = np.abs(poles).max(initial=0)
    memory = graph.length or len(graph.slots()) + (radius < 1) * 4 / max(1 - radius, 2e-4)
    hold = int(2 * memory / TESTED) + 1
    expected, right = model.run(np.repeat(x, hold))[hold - 1 :: hold], "y == expected[n]"
    if source.slack:
        slack = literal(float(source.slack * np.abs(expected).max()))
        right = f"y - expected[n] <= {slack} && expected[n] - y <= {slack}"
    body = f"""\
{table(sample, "input", [x.tolist()])}
{table(result, "expected", [expected.tolist()])}
$_state s;
{result} y = 0;
int wrong = 0;
$_reset(&s);
for (int n = 0; n < {TESTED}; n++) {{
    for (int k = 0; k < {hold}; k++) $_run(&s, input + n, &y, 1);
    wrong += !({right});
}}
return wrong;"""
    note = "Filter a known input, with a state on the stack. Returns the count of wrong outputs."
    return note, "int $_self_test(void)", indented([body])
