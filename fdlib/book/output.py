"""Where output is going: a notebook, the site as it is built, or the reader's browser."""

import base64
import os
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any, Protocol

SITE_VARIABLE = "FDLIB_SITE"  # the Sphinx extension puts the site's asset folder here
STILL_VARIABLE = "FDLIB_STILL"  # when set, explorers show their picture and make no widgets
MEDIA_TYPES = {".wav": "audio/wav", ".png": "image/png"}


class Host(Protocol):
    """What each of ``notebook/``, ``website/`` and ``website/page/`` provides in ``host.py``."""

    def publish(self, bundle: dict[str, Any], metadata: dict[str, Any]) -> None:
        """Show one output, given in each of its media types."""

    def address(self, content: bytes, suffix: str) -> str:
        """An address from which the page can load a file."""

    def show_explorer(self, explorer: Any) -> None:
        """Show an `Explorer`, which may be a plain figure."""

    def form(self, bench: Any) -> Any:
        """Something to display, with a control for each of the workbench's settings."""


chosen: Any = None  # the browser's host puts itself here
_at_end: list[Callable[[], None]] = []


def host() -> Host:
    """The running host. Only it imports matplotlib, IPython or ipywidgets."""
    return chosen or site() or import_module(f"{__package__}.notebook.host")


def site() -> Any:
    """The host of a book build, if this kernel is running for one."""
    return import_module("website.host") if os.environ.get(SITE_VARIABLE) else None


def wants_widgets() -> bool:
    """Whether someone is there to move a slider."""
    return not (site() or os.environ.get(STILL_VARIABLE))


def publish(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    """Show one output, given in each of its media types."""
    host().publish(bundle, metadata or {})


def at_end_of_cell(action: Callable[[], None]) -> bool:
    """Do something once the running cell has ended, and return whether there is such a cell."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell and end_cell not in shell.events.callbacks["post_execute"]:
        shell.events.register("post_execute", end_cell)
    if chosen or shell:
        _at_end.append(action)
    return bool(chosen or shell)


def end_cell() -> None:
    """What a host calls when a cell ends, with or without an error."""
    while _at_end:
        _at_end.pop(0)()


def data_address(content: bytes, suffix: str) -> str:
    """An address that holds the file itself."""
    return f"data:{MEDIA_TYPES[suffix]};base64,{base64.b64encode(content).decode()}"
