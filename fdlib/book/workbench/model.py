"""The workbench's model: what follows from one set of settings."""

import contextlib
import math
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import Any

import numpy as np

from ... import fixed
from ...arguments import Floats
from ...bands import Band
from ...comparison import referred_noise_db
from ...errors import DesignError
from ...figures import views
from ...filters import FIR, IIR
from ...fixed.integer.feedback import FULL, RESIDUE
from ...fixed.structures.catalogue import offered
from .fields import STRUCTURES
from .fitting import from_measurement, peak_db
from .settings import Settings
from .sources import Design, Uploads, from_bands, from_coefficients, from_specification
from .work import Watch, remembered

SOURCES = {
    "specification": from_specification,
    "bands": from_bands,
    "coefficients": from_coefficients,
    "measurement": from_measurement,
}


class Bench:
    """A design and its fixed-point version, each made when it is first needed.

    Examples
    --------
    >>> bench = Bench(Settings({"method": "chebyshev", "stopband": "2000", "bits": "12"}))
    >>> print(bench.script, end="")
    import fdlib
    <BLANKLINE>
    spec = fdlib.Spec.lowpass(1000, 2000, ripple_db=1, attenuation_db=50, fs=8000)
    f = fdlib.design(spec.tightened(1), "chebyshev")
    realization = fdlib.fixed.realize(f, bits=12)
    """

    def __init__(
        self, settings: Settings, uploads: Uploads | None = None, watch: Watch | None = None
    ) -> None:
        self.settings, self.uploads, self.watch = settings, uploads or {}, watch or Watch()

    def but(self, **changes: str) -> "Bench":
        """The bench with some other settings."""
        return Bench(self.settings.but(**changes), self.uploads, self.watch)

    @cached_property
    def design(self) -> Design:
        """The filter in floating point."""
        return SOURCES[self.settings.choice("source")](self.settings, self.uploads, self.watch)

    @cached_property
    def realization(self) -> fixed.Realization:
        """The filter in fixed point."""
        if self.settings.floating:
            raise DesignError("this needs fixed point, and arithmetic='float' is chosen")
        bits, options = self.settings.bits or self.fewest_bits, self.settings.options
        make = partial(fixed.realize, bits=bits, **options)
        return self._once(f"Rounding to {bits} bits", make, tuple(options.items()))

    @property
    def fewest_bits(self) -> int:
        """The shortest word that meets the mask. Error feedback has no bearing on that."""
        options: dict[str, Any] = self.settings.options | {"error_feedback": False}
        if (spec := self.design.spec) is None:
            raise DesignError("bits='fewest' needs a mask to meet; type a number of bits")
        return self._once(
            "Looking for the fewest bits",
            lambda f: fixed.fewest_bits(f, spec, check_dead_band=False, **options),
            (spec, *options.items()),
        ).bits

    def _once(
        self, task: str, make: Callable[[FIR | IIR], fixed.Realization], key: Hashable
    ) -> fixed.Realization:
        f = self.design.filter

        def made() -> fixed.Realization:
            self.watch.permit(f.order, 600 if isinstance(f, FIR) else 24, size(f))
            self.watch.report(task)
            return make(f)

        sections = (
            f.sos.tobytes() if isinstance(f, IIR) else b""
        )  # equal filters may differ in them
        return remembered((task, f, sections, key), made)

    def shortfall(self, f: FIR | IIR) -> str:
        """Why a version of the filter misses the mask, if it does."""
        spec = self.design.spec
        if spec is None or (report := spec.check(f)):
            return ""
        if not (before := spec.check(self.design.filter)):
            when = "" if f is self.design.filter else " even before rounding"
            return f"the filter misses the mask{when}: {'; '.join(before.failures)}"
        found = "; ".join(report.failures)
        return f"after rounding, {found}; use more bits, more margin or another structure"

    @property
    def curves(self) -> dict[str, FIR | IIR]:
        """The filter before and after its coefficients are rounded."""
        if self.settings.floating:
            return {"designed": self.design.filter}
        realization = self.realization
        return {"designed": self.design.filter, f"{realization.bits} bits": realization.quantized}

    @property
    def structures(self) -> list[str]:
        """Those that this type of filter can have."""
        return ["auto", *offered(self.design.filter)]

    def with_a_structure(self) -> "Bench":
        """This bench, but with the automatic structure if its own is for the other type."""
        if self.settings.floating or self.settings.choice("structure") in self.structures:
            return self
        return self.but(structure="auto")

    @property
    def script(self) -> str:
        """The lines of fdlib that make this design."""
        lines = list(self.design.lines)
        with contextlib.suppress(DesignError):  # the filter still has its lines
            _, bits = self.realization, self.settings.bits
            options = "".join(f", {n}={value!r}" for n, value in self.settings.options.items())
            call = f"realize(f, bits={bits}" if bits else "fewest_bits(f, spec"
            lines.append(f"realization = fdlib.fixed.{call}{options})".replace("'", '"'))
        imports = ["import numpy as np"] * (self.design.wanted is not None) + ["import fdlib"]
        return "\n".join([*imports, "", *lines, ""])

    @cached_property
    def passbands(self) -> list[tuple[float, float]]:
        """Where the delay matters. Bare coefficients pass what is within 3 dB of their peak."""
        design = self.design
        if design.spec:
            return list(design.spec.passbands)
        if design.wanted:
            return [(float(design.wanted[0][0]), float(design.wanted[0][-1]))]
        passing = [(b.low, b.high) for b in design.bands if b.gain != 0 and b.low < b.high]
        if passing:
            return sorted(passing)
        at = grid(design.filter, 0, design.filter.fs / 2)
        level = np.nan_to_num(design.filter.magnitude_db(at), nan=-400)
        near = np.pad(level >= level.max() - 3, 1).astype(int)
        starts, ends = np.flatnonzero(np.diff(near) > 0), np.flatnonzero(np.diff(near) < 0) - 1
        runs = [(float(at[a]), float(at[b])) for a, b in zip(starts, ends, strict=True) if a < b]
        return runs[:8] or [(0, design.filter.fs / 2)]

    def delay(self, f: FIR | IIR) -> str:
        """The least and the greatest group delay in the pass bands, in samples."""
        delays = f.group_delay(np.concatenate([grid(f, *band) for band in self.passbands]))
        delays = delays[np.isfinite(delays)]
        ends = [f"{x:z.1f}" for x in (delays.min(), delays.max())] if delays.size else ["none"]
        return " to ".join(dict.fromkeys(end.removesuffix(".0") for end in ends))

    def verdict(self, f: FIR | IIR) -> dict[str, object]:
        """How well a version of the filter does what was asked."""
        design = self.design
        if design.spec:
            return views.verdict(f, design.spec)
        found: dict[str, object] = (
            {"length": f.length} if isinstance(f, FIR) else {"order": f.order}
        )
        if design.wanted:
            error = f.magnitude_db(design.wanted[0]) - design.wanted[1]
            found["rms error"] = f"{math.sqrt(np.mean(error**2)):.3g} dB"
            found["worst error"] = f"{np.abs(error).max():.3g} dB"
        elif design.bands:
            deviations = [np.abs(band_error(f, band)[1]).max() for band in design.bands]
            found["deviation by band"] = ", ".join(f"{d:.3g}" for d in deviations)
        if not design.bands:
            found["peak gain"] = f"{peak_db(f):z.2f} dB"
        return found | ({"stable": f.is_stable} if isinstance(f, IIR) else {})

    @property
    def noise(self) -> str:
        """The round-off noise, against full scale at the gain of the design."""
        level = referred_noise_db(self.realization)
        return "none" if level <= -400 else f"{level:.0f} dB" if level < math.inf else "unstable"

    def readouts(self) -> dict[str, object]:
        """Everything about the filter in the chosen arithmetic."""
        if self.settings.floating:
            f = self.design.filter
            return self.verdict(f) | {
                "delay": f"{self.delay(f)} samples",
                "word length": "floating point",
                "multiplies": multiplies(f),
            }
        realization = self.realization
        form = STRUCTURES.get(realization.structure, realization.structure)
        if realization.section:
            form += f" of {STRUCTURES[realization.section]} sections"
        whole = (n.bits for n in realization.nodes if not n.name.endswith((FULL, RESIDUE)))
        inner = max(whole) if realization.output == "out" else 0
        states = f", {inner} inside" * (inner > realization.bits)
        return self.verdict(realization.quantized) | {
            "delay": f"{self.delay(realization.quantized)} samples",
            "word length": f"{realization.bits} bits{states}",
            "structure": form,
            "multiplies": realization.multiplies,
            "memory": f"{realization.memory} words",
            "round-off noise": self.noise,
            "output scaled by": realization.gain,
        }


def size(f: FIR | IIR) -> str:
    """A filter's length or order, in words."""
    return f"{f.length} taps" if isinstance(f, FIR) else f"order {f.order}"


def multiplies(f: FIR | IIR) -> int:
    """The coefficients of the taps or the sections, other than 0, 1 and -1."""
    return int(np.isin(f.taps if isinstance(f, FIR) else f.sos, (0, 1, -1), invert=True).sum())


def grid(f: FIR | IIR, low: float, high: float, *, log: bool = False) -> Floats:
    """Frequencies enough to show every ripple, peak and notch from `low` to `high`."""
    count = min(max(601, int(16 * f.order * (high - low) / f.fs)), 16_001)
    parts = [np.linspace(low, high, count)]
    if log:
        parts.append(np.geomspace(low, high, 601))
    if isinstance(f, IIR):
        roots = np.concatenate([f.poles, f.zeros])
        roots = roots[roots.imag >= 0]
        width = np.maximum(np.abs(1 - np.abs(roots)), 0.01 * (high - low) / count / f.fs)
        sharp = width * f.fs < 50 * (high - low) / count
        offsets = np.outer(width[sharp], np.sinh(np.linspace(-3, 3, 14)))
        parts.append((np.angle(roots[sharp])[:, None] + offsets).ravel() * f.fs / (2 * np.pi))
    at = np.unique(np.concatenate(parts))
    return at[(at >= low) & (at <= high)]


def band_error(f: FIR | IIR, band: Band) -> tuple[Floats, Floats]:
    """Frequencies across a band, and how far the gain is above what is wanted there."""
    at = grid(f, band.low, band.high)
    return at, np.abs(f.response(at)) - np.abs(band.gain_at(at))
