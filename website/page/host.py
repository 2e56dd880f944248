"""Output in the reader's browser: messages for the page, cut off if there are too many."""

import contextlib
import io
import pprint
import sys
import warnings
from collections.abc import Callable, Iterator
from html import escape
from typing import TYPE_CHECKING, Any

from fdlib.book import output
from fdlib.book.explorers.explorer import Explorer
from fdlib.errors import DesignWarning

from . import markup, on_demand
from .store import encoded

if TYPE_CHECKING:
    from fdlib.book.workbench import Workbench

Message = dict[str, Any]
# The most that one run shows.
LIMITS = {"lines": 1000, "characters": 100_000, "outputs": 100, "bytes": 50_000_000}


class PageHost:
    """Sends what a cell prints, shows and warns of."""

    address = staticmethod(output.data_address)
    require = staticmethod(on_demand.require)

    def __init__(self, send: Callable[[Message], object]) -> None:
        self._send, self._open = send, False
        self._explorers: list[Explorer] = []
        self._room, self._warned, self._line = dict(LIMITS), set[str](), ""

    @contextlib.contextmanager
    def showing(self, shown: bool) -> Iterator[list[Explorer]]:
        """Catch the output of some code, to show it or to drop it. Yields its explorers."""
        self._open, self._explorers = shown, []
        self._room, self._warned = dict(LIMITS), set()
        stream = _Stream(self._write, self._flush)
        before, output.chosen = output.chosen, self
        printer, warnings.showwarning = warnings.showwarning, self._warn
        with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):
            try:
                yield self._explorers
            finally:
                output.end_cell()
                self.show_pyplot()
                self._flush()
                self._open, output.chosen, warnings.showwarning = False, before, printer

    def _fits(self, **sizes: int) -> bool:
        """Take up some room; when there is none left, say so and show no more."""
        for name, size in sizes.items():
            self._room[name] -= size
            if self._open and self._room[name] < 0:
                self._open = False
                note = f"The output is cut off here, at {LIMITS[name]:,} {name}."
                self._send({"type": "note", "text": f"{note} If the cell runs on, press Stop."})
        return self._open

    def _write(self, text: str) -> None:
        if self._open:
            self._line += text
            if "\n" in text or len(self._line) > 1000:
                self._flush()

    def _flush(self) -> None:
        text, self._line = self._line, ""
        if text and self._open:
            lines = text[: self._room["characters"]].splitlines(keepends=True)
            self._send({"type": "stream", "text": "".join(lines[: self._room["lines"]])})
            self._fits(lines=text.count("\n"), characters=len(text))

    def _emit(self, kind: str, text: str, **more: Any) -> None:
        self._flush()
        if self._fits(outputs=1, bytes=len(text)):
            self._send({"type": kind, "text": text, **more})

    def _warn(self, message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        text = f"{'Warning' if category is DesignWarning else category.__name__}: {message}"
        if text not in self._warned:
            self._warned.add(text)
            self._emit("warning", text)

    def publish(self, bundle: dict[str, Any], metadata: dict[str, Any]) -> None:
        """Show one output, as HTML if it has that form."""
        if "text/html" in bundle:
            self._emit("html", bundle["text/html"], plain=bundle.get("text/plain", ""))
        else:
            self._write(bundle["text/plain"] + "\n")

    def show_explorer(self, explorer: Explorer) -> None:
        """Send the controls and the opening scene. The page asks for others as it needs them."""
        self._explorers.append(explorer)
        if self._open:
            opening = explorer.opening()
            self._emit(
                "explorer",
                markup.figure(explorer, opening),
                plain=explorer.summary,
                number=len(self._explorers) - 1,
                scene=encoded(opening),
            )

    def form(self, bench: "Workbench") -> Explorer:
        """On a page, the workbench is an explorer."""
        return bench.explorer

    def display(self, *values: object) -> None:
        """Show values as IPython's function of this name does."""
        for value in values:
            if hasattr(type(value), "_ipython_display_"):
                value._ipython_display_()  # type: ignore[attr-defined]
            elif self._open:
                self._display(value)

    def _display(self, value: Any) -> None:
        if hasattr(type(value), "savefig"):
            picture = io.BytesIO()
            value.savefig(picture, format="png", bbox_inches="tight")
            titles = "; ".join(filter(None, (axes.get_title() for axes in value.axes)))
            source, alt = self.address(picture.getvalue(), ".png"), escape(titles or "A figure")
            html = f'<img class="fd-plotted" src="{source}" alt="{alt}">'
            self._emit("html", html, plain=repr(value))
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close(value)
        elif hasattr(type(value), "_repr_html_") and (html := value._repr_html_()):
            self._emit("html", html, plain=repr(value))
        elif type(value) in (list, tuple, dict, set):
            self._write(pprint.pformat(value, width=79, compact=True, sort_dicts=False) + "\n")
        else:
            self._write(repr(value) + "\n")

    def show_pyplot(self) -> None:
        """Show and close the figures that matplotlib's pyplot holds."""
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            try:
                self.display(*map(pyplot.figure, pyplot.get_fignums()))
            finally:
                pyplot.close("all")


class _Stream(io.StringIO):
    def __init__(self, write: Callable[[str], None], flush: Callable[[], None]) -> None:
        super().__init__()
        self._write, self._flush = write, flush

    def write(self, text: str) -> int:
        self._write(text)
        return len(text)

    def flush(self) -> None:
        self._flush()
