"""Any filter as portable C, in fixed or floating point (sections 5.2 and 8.1)."""

from typing import Any, Literal, Unpack

from .. import arguments
from ..filters import FIR, IIR
from ..fixed import Realization
from ..fixed.choose import spelt_out
from ..mask import Mask
from ..options import Realizing
from .c_step import Fixed, Floating
from .code import USUAL, Export, chosen, designed, identifier, realized
from .evidence import vouched
from .frame import Source, c_files, indented
from .single import single

# What to try when the code misses its specification, the cheapest first.
CURES: list[dict[str, Any]] = [
    {"error_feedback": True},
    *({"bits": bits} for bits in (12, 16, 24, 32)),
    {"format": "float"},
    {"format": "fixed", "bits": 32},
    {"bits": 32, "coefficient_bits": 32, "state_bits": 32, "accumulator": "wide"},
]
UNFUSED = """\
/* Round each product before it is added, as the model does. Do not use -ffast-math. */
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC push_options
#pragma GCC optimize("fp-contract=off", "excess-precision=standard")
#else
#pragma STDC FP_CONTRACT OFF
#endif"""
RESTORED = "#if defined(__GNUC__) && !defined(__clang__)\n#pragma GCC pop_options\n#endif"


@spelt_out(default=USUAL)
def c(
    filter: FIR | IIR | Realization,
    *,
    name: str = "filter",
    format: Literal["fixed", "float"] = "fixed",
    spec: Mask | None = None,
    self_test: bool = False,
    **options: Unpack[Realizing],
) -> Export[Any]:
    """C99 in fixed point of any structure and word length, or in floats (sections 5.2 and 8.1).

    The code needs only ``stdint.h`` and ``stddef.h``, allocates nothing, and keeps all its state
    in a struct of the caller's, so one copy serves many channels. With ``name="hum"`` it defines
    ``hum_state``, ``hum_reset(&state)``, ``y = hum_step(&state, x)`` and
    ``hum_run(&state, input, output, count)``. Fixed-point samples have the smallest integer type
    that holds them, and an input beyond the word length is saturated.

    Parameters
    ----------
    filter : FIR, IIR or Realization
    name : str, default "filter"
        Up to 24 letters, digits and underscores.
    format : {"fixed", "float"}
        "float" is single precision, with the gain of the design and none of the options from
        `structure` on. Where biquads would be inaccurate it uses state-space sections.
    spec : Spec or Mask, optional
        Refuse, with a remedy, unless the filter that will run meets this, round-off included.
    self_test : bool, default False
        Add ``hum_self_test()``, which filters a known input and returns 0 if the output is right.
    structure, section, scaling, gain, ordering, pairing
        The structure and its scaling, as for `fdlib.fixed.realize`.
    bits, rounding, overflow, accumulator, state_bits, coefficient_bits, binary_point, fraction_bits
        The arithmetic, likewise. ``accumulator=32`` keeps 16-bit code free of 64-bit integers.
    error_feedback, check_dead_band
        Likewise. A finished realization takes none of these options.

    Returns
    -------
    Export
        A source file and its header. The code equals ``model.run`` bit for bit.

    See Also
    --------
    fdlib.fixed.realize : Study the same arithmetic first.
    cmsis : For Arm's library.

    Examples
    --------
    >>> exported = c(FIR([1, 2, 1]), name="smooth", bits=8)
    >>> list(exported.files), exported.model.run([100, 0, 0])
    (['smooth.c', 'smooth.h'], array([25, 50, 25]))
    >>> "int8_t smooth_step(smooth_state *s, int8_t x);" in exported.code
    True
    >>> from fdlib import iir
    >>> c(iir.butterworth(2, 10, fs=48000), format="float").model.section
    'minimum_noise'
    """
    name, format = identifier(name), arguments.choice("format", format, ("fixed", "float"))
    asked = dict(name=name, format=format, spec=spec, self_test=self_test) | chosen(dict(options))
    model, opening = vouched(c, _model, filter, asked, CURES)
    step = Fixed(model) if format == "fixed" else Floating(model.graph)
    sample, result = step.kinds["x"], step.kinds[step.graph.output]
    functions = [
        (
            "Start from rest. A state that is static or filled with zeros is at rest already.",
            "void $_reset($_state *s)",
            "    for (size_t i = 0; i < sizeof *s; i++) ((unsigned char *)s)[i] = 0;",
        ),
        ("Filter one sample.", f"{result} $_step($_state *s, {sample} x)", indented(step.body())),
        (
            "Filter a block. The output may be the same array as the input.",
            f"void $_run($_state *s, const {sample} *input, {result} *output, size_t count)",
            "    for (size_t n = 0; n < count; n++) output[n] = $_step(s, input[n]);",
        ),
    ]
    includes = ["<stddef.h>", "<stdint.h>"]
    around = (UNFUSED, RESTORED) if format == "float" else ("", "")
    source = Source(includes, (sample, result), [*step.members()], step.tables, functions, around)
    return Export(c_files(name, opening, source, self_test and model), model)


def _model(filter: object, asked: dict[str, Any]) -> Any:
    if asked["format"] == "fixed":
        return realized(filter, chosen(asked))
    return single(designed(filter, chosen(asked)), spec=asked["spec"])
