"""The reader's files, which arrive as bytes, and files for the reader."""

import hashlib
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fdlib import files
from fdlib.arguments import Floats
from fdlib.book.workbench.script import Script, keywords
from fdlib.book.workbench.settings import Settings
from fdlib.book.workbench.work import remembered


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

    def in_script(self, script: Script, name: str, reader: str, **options: object) -> Script:
        """The script with the lines that give a name to what the file holds."""
        return replace(script, digest=self.digest).then(
            f'with open({self.name!a}, "rb") as file:',
            f"    {name} = fdlib.{reader}(file{keywords(options)})",
            open=lambda *_: self.opened(),
        )

    def sound(self) -> tuple[Floats, float]:
        """The samples, with a row for each channel, and their rate."""
        samples, rate = files.load_sound(self.opened())
        return np.atleast_2d(samples), rate


Uploads = Mapping[str, Upload]  # by their roles


def settling(settings: Settings, shape: str) -> dict[str, Any]:
    """The arguments that settle an ambiguous file. `shape` is "layout" or "columns"."""
    options: dict[str, Any] = {}
    if shape == "layout" and settings.choice(shape) != "auto":
        options[shape] = settings.choice(shape)
    if shape == "columns" and (names := re.findall(r"[\w/-]+", settings.texts[shape])):
        options[shape] = [None if name.lower() in ("-", "none") else name for name in names]
    if (mark := settings.choice("decimal")) != "auto":
        options["decimal"] = {"point": ".", "comma": ","}[mark]
    return options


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
