"""The model as the page uses it, with the settings and files that a notebook's form lacks."""

import contextlib
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from fdlib import Mask
from fdlib.arguments import Floats
from fdlib.book.workbench import listening
from fdlib.book.workbench.model import Bench
from fdlib.book.workbench.script import Script
from fdlib.book.workbench.settings import Settings, spec_texts, written
from fdlib.book.workbench.sources import Design
from fdlib.errors import DesignError, Remedy

from .fitting import from_measurement
from .reopening import settings_of
from .sources import band_rows, from_bands, from_coefficients, given
from .uploads import Uploads


@dataclass
class PageBench(Bench):
    """The bench behind the page."""

    uploads: Uploads = field(default_factory=dict)

    @cached_property
    def design(self) -> Design:
        """The filter in floating point, from whichever source is chosen."""
        match self.settings.choice("source"):
            case "bands":
                return from_bands(self.settings, self.watch)
            case "coefficients":
                return from_coefficients(self.settings, self.uploads)
            case "measurement":
                return from_measurement(self.settings, self.uploads, self.watch)
        return self._for_the_mask()

    def _for_the_mask(self) -> Design:
        """What `fdlib.design` calls bits is word_bits in the form, where bits is for signals."""
        try:
            return super().design
        except DesignError as error:
            if "bits" not in error.arguments:
                raise
            ways = [{"word_bits": w["bits"]} if "bits" in w else w for w in error.remedy.options]
            raise DesignError(
                re.sub(r"bits=(\d+)", r"\1 bits", error.cause),
                arguments=["word_bits" if name == "bits" else name for name in error.arguments],
                remedy=Remedy(error.remedy, *ways, {"words": "rounded"}),
            ) from None

    def _rounded(self, script: Script) -> Script:
        """A saved realization stands for as long as the form has the settings that it gave."""
        saved, texts = script.names.get("saved"), self.settings.texts.items()
        if saved and saved.filter is self.design.filter and settings_of(saved)[0].items() <= texts:
            return script.then("realization = saved")
        return super()._rounded(script)

    def mended(self, loose: Collection[str]) -> Self:
        """Rows and bands that were never typed are the example's, scaled to the sampling rate."""
        changes = {}
        with contextlib.suppress(DesignError):
            usual, fs = Settings({"source": "mask"}).spec, self.settings.fs
            if "rows" in loose and self.settings.in_rows:
                rows = [(a * fs / usual.fs, b * fs / usual.fs, *db) for a, b, *db in usual.rows]
                changes["rows"] = spec_texts(Mask(rows, fs))["rows"]
            if "bands" in loose and self.settings.texts["source"] == "bands":
                bands = np.array(band_rows(Settings({})))
                bands[:, :2] = bands[:, :2] * fs / usual.fs
                bands[-1, 1] = fs / 2
                changes["bands"] = "\n".join(map(written, bands))
        return Bench.mended(self.but(**changes), loose)

    def signal(self) -> tuple[Floats, float]:
        """The recording or else a tune, with a row for each channel, and the rate to play it at."""
        if not (upload := self.uploads.get("recording")):
            return listening.tune(self)
        fs, (samples, rate) = self.design.filter.fs, upload.sound()
        if rate != fs:
            cause, remedy = f"{upload.name} was recorded at {rate:g} Hz", Remedy.using(fs=rate)
            raise self.clash(rate) or DesignError(cause, arguments="fs", remedy=remedy)
        return samples, rate

    def clash(self, rate: float) -> DesignError | None:
        """Why no setting can suit both a recording at this rate and the coefficients, if so."""
        with contextlib.suppress(DesignError):
            typed = self.settings.choice("source") == "coefficients"
            if typed and (stated := given(self.settings, self.uploads)[1]) not in (None, rate):
                return DesignError(
                    f"The filter is for {stated:g} Hz and the recording is at {rate:g} Hz, so "
                    "these two cannot be used together. Remove the recording, resample it to "
                    f"{stated:g} Hz, or design a filter for {rate:g} Hz."
                )
        return None
