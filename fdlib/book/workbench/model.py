"""The workbench's model: what follows from one set of settings."""

import contextlib
import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from ... import arguments, fixed
from ...comparison import referred_noise_db
from ...errors import DesignError, Remedy, wrong
from ...figures import views
from ...figures.sampling import frequencies
from ...filters import FIR, IIR
from ...fixed.structures.catalogue import offered
from .fields import STRUCTURES
from .script import Script, keywords
from .settings import Settings
from .sources import Design, from_specification
from .work import Watch


@dataclass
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

    settings: Settings
    watch: Watch = field(default=Watch(), kw_only=True)

    def but(self, **changes: str) -> Self:
        """The bench with some other settings."""
        return replace(self, settings=self.settings.but(**changes))

    @cached_property
    def design(self) -> Design:
        """The filter in floating point."""
        return from_specification(self.settings, self.watch)

    @property
    def realization(self) -> fixed.Realization:
        """The filter in fixed point."""
        realization: fixed.Realization = self._realized.names["realization"]
        return realization

    @cached_property
    def _realized(self) -> Script:
        settings, script = self.settings, self.design.script
        if settings.floating:
            raise DesignError("this needs fixed point", remedy=Remedy.using(arithmetic="fixed"))
        if (structure := settings.choice("structure")) not in (*self.structures, "direct"):
            fault = "is for the other type of filter"
            raise wrong("structure", STRUCTURES[structure], fault, Remedy.using(structure="auto"))
        return self._rounded(script)

    def _rounded(self, script: Script) -> Script:
        settings, bits = self.settings, self.settings.bits or "bits"
        line = f"realization = fdlib.fixed.realize(f, bits={bits}{keywords(settings.options)})"
        return self._run(script if settings.bits else self._searched, line, "Rounding")

    @property
    def fewest_bits(self) -> int:
        """The shortest word with which the running filter meets the mask."""
        return int(self._searched.names["bits"])

    @property
    def _searched(self) -> Script:
        if self.design.spec is None:
            raise self.settings.refusal("bits", "needs a mask to meet; type a number of bits")
        kept = {"coefficient_bits": None} if hasattr(self.design.filter, "words") else {}
        options = keywords({"running": True} | kept | self.settings.options)
        line = f"bits = fdlib.fixed.fewest_bits(f, spec{options}, check_dead_band=False).bits"
        return self._run(self.design.script, line, "Looking for the fewest bits")

    def _run(self, script: Script, line: str, task: str) -> Script:
        def first() -> None:
            f = self.design.filter
            self.watch.permit(f.order, 600 if isinstance(f, FIR) else 24, size(f))
            self.watch.report(task)

        return script.then(line, first=first)

    def shortfall(self, f: FIR | IIR | fixed.Realization) -> str:
        """Why a version of the filter misses the mask, if it does."""
        spec = self.design.spec
        if spec is None or (report := spec.check(f)):
            return ""
        if not (before := spec.check(self.design.filter)):
            when = "" if f is self.design.filter else " even before rounding"
            return f"the filter misses the mask{when}: {'; '.join(before.failures)}"
        found = "; ".join(report.failures)
        sticks = "dead band" in report.failed and isinstance(self.design.filter, IIR)
        cure = "error feedback" if sticks else "more margin"
        narrow = self.settings.options.get("accumulator") == 32  # longer words only crowd it
        room = "a wider accumulator" if narrow and (self.settings.bits or 0) > 16 else "more bits"
        return f"after rounding, {found}; use {room}, {cure} or another structure"

    @property
    def running(self) -> FIR | IIR | fixed.Realization:
        """What is judged: the filter in the chosen arithmetic."""
        return self.design.filter if self.settings.floating else self.realization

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

    def with_a_structure(self) -> Self:
        """This bench, but with the automatic structure if its own is for the other type."""
        own = "auto" if self.settings.floating else self.settings.choice("structure")
        return self if own == "auto" or own in self.structures else self.but(structure="auto")

    def mended(self, loose: Collection[str]) -> Self:
        """This bench, with working values in those of the `loose` fields that now fail."""
        bench = replace(self, settings=self.settings.mended(loose))
        with contextlib.suppress(DesignError):  # it is raised again when the design is wanted
            bench = bench.with_a_structure() if "structure" in loose else bench
        return bench.but()  # a new one, whose design's warnings are still to come

    @property
    def script(self) -> str:
        """The lines of fdlib that made this design."""
        script = self.design.script
        with contextlib.suppress(DesignError):  # the filter still has its lines
            script = self._realized
        return "\n".join([*script.lines, ""])

    @cached_property
    def passbands(self) -> list[tuple[float, float]]:
        """Where the delay matters. Bare coefficients pass what is within 3 dB of their peak."""
        design = self.design
        if design.spec and design.spec.passbands:
            return list(design.spec.passbands)
        if design.wanted:
            return [(float(design.wanted[0][0]), float(design.wanted[0][-1]))]
        passing = [(b.low, b.high) for b in design.bands if b.gain != 0 and b.low < b.high]
        if passing:
            return sorted(passing)
        at = frequencies(design.filter, 0, design.filter.fs / 2)
        level = np.nan_to_num(design.filter.magnitude_db(at), nan=-400)
        near = np.pad(level >= level.max() - 3, 1).astype(int)
        starts, ends = np.flatnonzero(np.diff(near) > 0), np.flatnonzero(np.diff(near) < 0) - 1
        runs = [(float(at[a]), float(at[b])) for a, b in zip(starts, ends, strict=True) if a < b]
        return runs[:8] or [(0, design.filter.fs / 2)]

    def delay(self, f: FIR | IIR) -> str:
        """The least and the greatest group delay in the pass bands, in samples."""
        at = [frequencies(f, *band, dips=False) for band in self.passbands]
        delays = f.group_delay(np.concatenate(at))
        delays = delays[np.isfinite(delays)]
        ends = [f"{x:z.1f}" for x in (delays.min(), delays.max())] if delays.size else ["none"]
        return " to ".join(dict.fromkeys(end.removesuffix(".0") for end in ends))

    def verdict(self, version: FIR | IIR | fixed.Realization) -> dict[str, object]:
        """How well a version of the filter does what was asked. A realization's noise counts."""
        design, f = self.design, version if isinstance(version, FIR | IIR) else version.quantized
        if design.spec:
            failed = ", ".join(design.spec.check(version).failed)
            judged = views.verdict(f, design.spec) | {"meets the specification": not failed}
            bits = getattr(design.filter, "bits", "")  # if it was designed in the word
            judged |= {"fails on": failed, "coefficients": bits and f"{bits} bits"}
            return {name: x for name, x in judged.items() if x not in ("", "nan dB", "inf dB")}
        found: dict[str, object] = (
            {"length": f.length} if isinstance(f, FIR) else {"order": f.order}
        )
        if design.wanted:
            error = f.magnitude_db(design.wanted[0]) - design.wanted[1]
            found["rms error"] = f"{math.sqrt(np.mean(error**2)):.3g} dB"
            found["worst error"] = f"{np.abs(error).max():.3g} dB"
            if design.measured is not None:
                found["rms error before"] = f"{design.measured.std():.3g} dB"
                found["median gain"] = f"{np.median(error + design.wanted[1]):z.1f} dB"
        elif design.bands:
            grids = [(band, frequencies(f, band.low, band.high)) for band in design.bands]
            deviations = [abs(abs(f.response(at)) - abs(b.gain_at(at))).max() for b, at in grids]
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
        states = f", {inner} inside" if (inner := longer_states(realization)) else ""
        return self.verdict(realization) | {
            "delay": f"{self.delay(realization.quantized)} samples",
            "word length": f"{realization.bits} bits{states}",
            "structure": form,
            "multiplies": realization.multiplies,
            "memory": f"{realization.memory} words",
            "round-off noise": self.noise,
            "output scaled by": realization.gain,
        }


def longer_states(realization: fixed.Realization) -> int | None:
    """The length of the words inside, if it is more than that of the input and the output."""
    inner = realization.model.graph.nodes.keys() - {realization.output}
    bits = min((node.bits for node in realization.nodes if node.name in inner), default=0)
    return bits if realization.output == "out" and realization.bits < bits <= 32 else None


def size(f: FIR | IIR) -> str:
    """A filter's length or order, in words."""
    return f"{f.length} taps" if isinstance(f, FIR) else f"order {f.order}"


def peak_db(f: FIR | IIR) -> float:
    """The greatest gain at any frequency."""
    return float(arguments.decibels(f.gain_range()[1]))


def multiplies(f: FIR | IIR) -> int:
    """The coefficients of the taps or the sections, other than 0, 1 and -1."""
    return int(np.isin(f.taps if isinstance(f, FIR) else f.sos, (0, 1, -1), invert=True).sum())
