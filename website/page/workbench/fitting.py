"""A filter whose gain follows a measured response, or undoes it (sections 3.2, 4.1 and 7.4)."""

from functools import partial

import numpy as np

from fdlib.book.workbench.fields import FITS
from fdlib.book.workbench.model import peak_db
from fdlib.book.workbench.script import QUIET, Script, keywords, literal
from fdlib.book.workbench.settings import Settings
from fdlib.book.workbench.sources import Design
from fdlib.book.workbench.work import Watch
from fdlib.errors import DesignError, warn

from .uploads import Uploads, settling

OUTSIDE = 0.1  # the weight beyond the measurement, where a free IIR fit may rise by 100 dB
MAX_ORDER, MAX_LENGTH = 30, 2047
IIR_FITS = {"iir": "fit_magnitude", "iir_minimax": "minimax_magnitude"}
EXTRAS: dict[str, dict[str, object]] = {
    "iir_minimax": {"p": 30},
    "linear_phase": {"phase": "linear"},
}


def from_measurement(settings: Settings, uploads: Uploads, watch: Watch) -> Design:
    """The measurement's span and the size of the filter, for either goal."""
    if "measurement" not in uploads:
        raise DesignError("Drop a measured response on the workbench, or choose its file.")
    fit, nyquist = settings.choice("fit"), settings.fs / 2
    script = Script().then("import numpy as np", "import fdlib", "")
    options = settling(settings, "columns")
    script = uploads["measurement"].in_script(script, "measured", "load_response", **options)
    start, end = script.names["measured"].frequencies[[0, -1]]
    span = settings.numbers("span") or [0, min(end, nyquist)]
    if len(span) != 2 or not 0 <= span[0] < span[1] <= nyquist:
        fault = f"must be two rising frequencies from 0 to the Nyquist frequency {nyquist:g}"
        raise settings.refusal("span", fault)
    recursive, equalizing = fit in IIR_FITS, settings.choice("goal") == "equalize"
    name = "order" if recursive else "length"
    size = settings.integer(name, 1, MAX_ORDER if recursive else MAX_LENGTH)
    if not recursive and size % 2 == 0 and not (equalizing and fit == "minimum_phase"):
        fault = f"forces a gain of zero at {nyquist:g} Hz; give an odd length"
        raise settings.refusal("length", fault)
    permit = partial(
        watch.permit, size, *(0, f"order {size}") if recursive else (200, f"{size} taps")
    )
    script = script.then(
        f"fs, low, high = {literal([settings.fs, *span])}",
        "used = (measured.frequencies >= low) & (measured.frequencies <= high)",
        "at, level = measured.frequencies[used], measured.magnitude_db[used]",
    )
    at, level = script.names["at"], script.names["level"]
    if equalizing:
        boost = literal(settings.number("boost_db", at_least=0, at_most=120))
        options = {name: size} | EXTRAS.get(fit, {})
        script = script.then(
            f"limits = dict(span=(low, high), boost_db={boost})",
            f"f = fdlib.equalize(measured{keywords(options)}, fs=fs, **limits)",
            first=permit,
        )
        at, level = at[at > 0], level[at > 0]
        level = level - np.mean(level + script.names["f"].magnitude_db(at))
        return Design(script, wanted=(at, -level), measured=level)
    if len(at) < 3:
        raise DesignError(
            f"the measurement runs from {start:g} to {end:g} Hz, and has only {len(at)} points "
            f"from {span[0]:g} to {span[1]:g} Hz; widen that range, or raise the sampling rate",
            arguments=("span", "fs"),
        )
    if np.abs(level).max() > 300:
        cause = "the measurement goes beyond 300 dB; narrow the range to leave that part out"
        raise DesignError(cause, arguments="span")
    if recursive:  # errors are weighted by the inverse of the gain, so each decibel counts alike
        script = script.then(QUIET).then(
            f"first, last = {literal([max(at[0], at[1] / 2), at[-1]])}",
            "fine = np.r_[np.geomspace(first / 4, fs / 2, 4800), np.linspace(0, fs / 2, 1600)]",
            "fine = np.sort(fine).reshape(400, 16)  # each point of the fit is a mean of 16",
            "grid, gain = fine.mean(1), 10 ** (np.interp(fine, at, level).mean(1) / 20)",
            "inside = (grid >= first) & (grid <= last)",
            f"weights = np.where(inside, 1 / gain, {OUTSIDE} / gain.max())",
            f"f = fdlib.iir.{IIR_FITS[fit]}(",
            f"    {size}, gain, frequencies=grid, weights=weights, fs=fs, progress=progress",
            ")",
            first=permit,
            progress=watch.counter(FITS[fit]),
        )
    else:
        script = script.then(
            f"grid = np.linspace(0, fs / 2, {8 * size})",
            "gain = 10 ** (np.interp(grid, at, level) / 20)",
            f"f = fdlib.fir.discrete_least_squares({size}, grid, gain, weights=gain**-2, fs=fs)",
            *["f = fdlib.fir.minimum_phase_version(f)"] * (fit == "minimum_phase"),
            first=permit,
        )
    if (peak := peak_db(script.names["f"])) > (most := level.max()) + 3:
        warn(
            f"the fit peaks at {peak:.1f} dB, though no more than {most:.1f} dB is wanted; "
            "try another order or another method"
        )
    return Design(script, wanted=(at, level))
