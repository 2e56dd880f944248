"""Tables and start-up code for the FIR and biquad functions of Arm's CMSIS-DSP library."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .. import arguments, options
from ..errors import Blame, Remedy, bad_filter
from ..filters import FIR, IIR
from ..filters.base import read_only
from ..fixed import Realization
from . import cmsis_kernels as kernels
from .cmsis_model import fixed_point
from .code import USUAL, Export, c_files, chosen, designed, identifier

MAX_TAPS = 65_534  # the library counts taps in 16 bits
MAX_SECTIONS = 127  # and sections in 8
BITS = {"q15": 16, "q31": 32, "float": 0, "f32": 0}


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
    name : str, default "filter"
        Up to 24 letters, digits and underscores.
    format : {"q15", "q31", "float"}
        Q31 suits narrow filters, which Q15 cannot hold. Where Q15 saturates, it wraps.
    block_size : int, default 32
        The most samples handed to an FIR function at once, which sets the size of its state.
    scaling, gain, ordering, pairing
        For Q15 and Q31, as for `fdlib.fixed.realize`; the library fixes the rest of the arithmetic.
        By default the filter is scaled so that no input can overflow it; ``gain=1`` keeps the gain
        of the design.
    bits : int, optional
        If given, it must agree with `format`.

    Returns
    -------
    Tables
        Q15 and Q31 code equals ``model.run`` bit for bit. For floating point, `model` is the
        filter with its coefficients in single precision.

    Warns
    -----
    DesignWarning
        If rounding the coefficients makes the filter unstable or spoils its response, if
        round-off error is above -40 dB of full scale, or if Q15 leaves a wide dead band.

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
    bits = BITS[arguments.choice("format", format, BITS)]
    block_size = arguments.integer("block_size", block_size, at_most=65_536)
    design = filter.filter if isinstance(filter, Realization) else designed(filter)
    if isinstance(design, FIR) and design.length > MAX_TAPS:
        raise bad_filter(f"the filter has {design.length} taps; CMSIS-DSP takes {MAX_TAPS}")
    if isinstance(design, IIR) and design.order > 2 * MAX_SECTIONS:
        raise bad_filter(f"the filter has {design.order} poles; the limit is {2 * MAX_SECTIONS}")
    model: Realization | FIR | IIR
    table: NDArray[Any]
    if bits:
        model, table, post_shift = fixed_point(filter, bits, choices)
    elif choices:
        raise Blame(next(iter(choices))).error(
            f"{next(iter(choices))} does not apply to floating point", "leave it out"
        )
    else:
        (model, table), post_shift = _single(designed(filter)), 0

    count = len(table)
    if isinstance(design, FIR):
        direct: Any = {16: kernels.fir_q15, 32: kernels.fir_q31, 0: kernels.fir_f32}[bits]
        kernel = direct(table.tolist(), block_size)
    elif bits:
        biquads = kernels.biquads_q15 if bits == 16 else kernels.biquads_q31
        kernel = biquads(count, block_size, post_shift)
    else:
        kernel = kernels.biquads_f32(count, block_size)
    declarations, definitions = kernel.source(np.atleast_2d(table).tolist())
    files = c_files(name, model, ['"arm_math.h"'], declarations, definitions)
    return Tables(files, model, read_only(table.ravel()), count, post_shift)


def _single(filter: FIR | IIR) -> tuple[FIR | IIR, NDArray[np.float32]]:
    """The filter in single precision, and its table."""
    exact = filter.taps if isinstance(filter, FIR) else filter.sos
    sizes = np.abs(exact if isinstance(filter, FIR) else exact[:, :3]).max(axis=-1)
    if np.abs(exact).max() > 1e38 or ((sizes > 0) & (sizes < 1e-31)).any():
        raise bad_filter(
            "the coefficients are out of the range of single precision", "rescale them"
        )
    rounded = exact.astype(np.float32)
    if isinstance(filter, FIR):
        return FIR(rounded.astype(float), fs=filter.fs), rounded[::-1]
    model = IIR.from_sos(rounded, fs=filter.fs)
    if not model.is_stable:
        cause = "single precision makes the filter" if filter.is_stable else "the filter is"
        Blame("filter").warn(
            f"{cause} unstable: it has a pole of radius {np.abs(model.poles).max():.9g}"
        )
    elif filter.is_stable:
        f, wanted = filter.survey()
        error, peak = np.abs(model.response(f) - wanted).max(), np.abs(wanted).max()
        if error > 0.01 * peak:
            Blame("format").warn(
                f"single precision changes the response by {error / peak:.0%} of its peak",
                Remedy(
                    "lower the sampling rate, or use 32-bit words: format='q31', or export.c",
                    {"format": "q31"},
                ),
            )
    return model, np.column_stack([rounded[:, :3], 0 - rounded[:, 4:]])
