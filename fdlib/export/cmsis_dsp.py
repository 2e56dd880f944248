"""Tables and start-up code for the FIR and biquad functions of Arm's CMSIS-DSP library."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .. import arguments, options
from ..errors import bad_filter
from ..filters import FIR, IIR
from ..filters.base import read_only
from ..fixed import Realization
from ..mask import Mask
from . import cmsis_kernels as kernels
from .cmsis_model import fixed_point, words
from .code import USUAL, Export, chosen, designed, identifier
from .evidence import vouched
from .frame import c_files
from .single import single

MAX_TAPS = 65_534  # the library counts taps in 16 bits
MAX_SECTIONS = 127  # and sections in 8
BITS: dict[Any, int] = {"q15": 16, "q31": 32, "float": 0, "f32": 0}


@dataclass(frozen=True, eq=False, repr=False)
class Tables(Export[Any]):
    """The `Export` that `cmsis` returns (sections 5.2 and 8.1).

    Attributes
    ----------
    coefficients : ndarray
        Of type int16, int32 or float32, exactly as the library's ``init`` function takes them.
    count : int
        Its argument ``numTaps`` or ``numStages``.
    post_shift : int
        Its argument ``postShift`` for a Q15 or Q31 biquad cascade; otherwise 0.

    Examples
    --------
    >>> tables = cmsis(IIR.from_polynomials([0.125], [1, -1.25, 0.5]), scaling="none")
    >>> tables.coefficients.tolist(), tables.count, tables.post_shift
    ([2048, 0, 0, 0, 20480, -8192], 1, 1)
    """

    coefficients: NDArray[Any]
    count: int
    post_shift: int


def cmsis(
    filter: FIR | IIR | Realization,
    *,
    name: str = "filter",
    format: Literal["q15", "q31", "float", "f32"] = "q15",
    block_size: int = 32,
    spec: Mask | None = None,
    self_test: bool = False,
    bits: int = USUAL,
    scaling: options.Scaling = USUAL,
    gain: float | None = USUAL,
    ordering: options.Ordering | Sequence[int] = USUAL,
    pairing: options.Pairing | Sequence[int] = USUAL,
) -> Tables:
    """C that runs a filter through CMSIS-DSP: Q15, Q31 or floating point (sections 5.2 and 8.1).

    The library wants taps in reverse order, feedback coefficients with their signs changed, and
    in Q15 an even number of taps, a zero after each b0 and a shift that makes room for
    coefficients above 1. With ``name="hum"`` the code defines ``hum_state``,
    ``hum_reset(&state)``, which must be called first, and
    ``hum_run(&state, input, output, count)``, which takes any count, on Helium and Neon too.

    Parameters
    ----------
    filter : FIR, IIR or Realization
        At most 65,534 taps, or 200 poles in fixed point and 254 in floating point.
    format : {"q15", "q31", "float"}
        Q31 suits narrow filters, which Q15 cannot hold. Where Q15 saturates, it wraps.
    block_size : int, default 32
        The most samples handed to an FIR function at once, which sets the size of its state.
    name, spec, self_test
        As for `c`.
    scaling, gain, ordering, pairing
        For Q15 and Q31, as for `fdlib.fixed.realize`; the library fixes the rest of the arithmetic.
        By default the filter is scaled so that no input can overflow it; ``gain=1`` keeps the gain
        of the design.
    bits : int, optional
        If given, it must agree with `format`.

    Returns
    -------
    Tables
        Q15 and Q31 code equals ``model.run`` bit for bit. So does floating-point code, with the
        library's portable functions and no fused multiply-add.

    Warns
    -----
    DesignWarning
        If rounding the coefficients makes the filter unstable or spoils its response, if
        round-off error is above -40 dB of full scale, if Q15 leaves a wide dead band, or if
        single precision could put the output off by 0.2%.

    See Also
    --------
    c : Portable C, for any structure and word length.

    Examples
    --------
    >>> cmsis(FIR([0.5, 0.25, 0.125]), gain=1).coefficients.tolist()
    [0, 4096, 8192, 16384]
    >>> cmsis(FIR([0.5, 0.25, 0.125]), format="q31", gain=1).coefficients.tolist()
    [268435456, 536870912, 1073741824]
    >>> cmsis(FIR([0.5, 0.25, 0.125]), format="float").coefficients.tolist()
    [0.125, 0.25, 0.5]
    """
    choices = chosen(locals())
    name = identifier(name, reserved=["arm_math"])  # its header would hide the library's
    format = arguments.choice("format", format, BITS)
    block_size = arguments.integer("block_size", block_size, at_most=65_536)
    design = filter.filter if isinstance(filter, Realization) else designed(filter)
    if isinstance(design, FIR) and design.length > MAX_TAPS:
        raise bad_filter(f"the filter has {design.length} taps; CMSIS-DSP takes {MAX_TAPS}")
    if isinstance(design, IIR) and design.order > 2 * MAX_SECTIONS:
        raise bad_filter(f"the filter has {design.order} poles; the limit is {2 * MAX_SECTIONS}")
    asked = dict(name=name, format=format, block_size=block_size, spec=spec, self_test=self_test)
    cures = [{"format": "q31"}, {"format": "float"}]
    model, opening = vouched(cmsis, _model, filter, asked | choices, cures)
    if BITS[format]:
        table, post_shift = words(model, BITS[format], choices)
    else:
        rows = model.taps[::-1] if isinstance(model, FIR) else model.sos * [1, 1, 1, 0, -1, -1]
        table, post_shift = (rows if rows.ndim == 1 else np.delete(rows, 3, 1) + 0).astype("f4"), 0
    source = kernels.source(table, block_size, post_shift)
    files = c_files(name, opening, source, self_test and model)
    return Tables(files, model, read_only(table.ravel()), len(table), post_shift)


def _model(filter: Any, asked: dict[str, Any]) -> Any:
    if bits := BITS[asked["format"]]:
        return fixed_point(filter, bits, chosen(asked))
    return single(designed(filter, chosen(asked)), for_cmsis=True)
