"""The model as the page uses it, with the settings and files that a notebook's form lacks."""

import contextlib
import re
from collections.abc import Collection
from functools import cached_property

from fdlib import Mask, fixed
from fdlib.book.workbench.model import Bench
from fdlib.book.workbench.settings import Settings, spec_texts
from fdlib.book.workbench.sources import Design
from fdlib.errors import DesignError, Remedy

from .reopening import settings_of


class PageBench(Bench):
    """The bench behind the page."""

    @cached_property
    def design(self) -> Design:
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

    def keeps(self, saved: fixed.Realization) -> bool:
        """A saved realization stands for as long as the form has the settings that it gave."""
        return settings_of(saved)[0].items() <= self.settings.texts.items()

    def mended(self, loose: Collection[str]) -> Bench:
        """Rows that were never typed are the example's, scaled to the sampling rate."""
        bench: Bench = self
        if "rows" in loose and self.settings.in_rows:
            with contextlib.suppress(DesignError):
                usual, fs = Settings({"source": "mask"}).spec, self.settings.fs
                rows = [(a * fs / usual.fs, b * fs / usual.fs, *db) for a, b, *db in usual.rows]
                bench = self.but(rows=spec_texts(Mask(rows, fs))["rows"])
        return Bench.mended(bench, loose)
