"""The reader's files, which arrive as bytes, and files for the reader."""

import hashlib
import io
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ... import files
from ...arguments import Floats
from .work import remembered


@dataclass(frozen=True)
class Upload:
    """A file's name, which is only ever shown, and its content."""

    name: str
    content: bytes

    @cached_property
    def digest(self) -> bytes:
        """What stands for the content in a key."""
        return hashlib.sha256(self.content).digest()

    def opened(self) -> io.BytesIO:
        """The file, as `open` would give it."""
        file = io.BytesIO(self.content)
        file.name = self.name
        return file

    def read(self, reader: str, **options: Any) -> Any:
        """What `fdlib.load` or `fdlib.load_response` finds."""
        key = self.digest, self.name, reader, repr(options)
        return remembered(key, lambda: getattr(files, reader)(self.opened(), **options))

    def sound(self) -> tuple[Floats, float]:
        """The samples, with a row for each channel, and their rate."""
        samples, rate = files.load_sound(self.opened())
        return np.atleast_2d(samples), rate


def saved(value: Any) -> str:
    """The text that `fdlib.save` writes."""
    file = io.BytesIO()
    files.save(file, value)
    return file.getvalue().decode()


def wav(samples: Floats, rate: float) -> bytes:
    """A WAV file in 24 bits, or in floating point if they would clip."""
    file = io.BytesIO()
    loud = np.abs(samples).max() > 1
    files.save_sound(file, samples, fs=round(rate), bits="float" if loud else 24)
    return file.getvalue()
