"""A backend for matplotlib, with which ``pyplot.show()`` puts the figures under the cell."""

from matplotlib.backends.backend_agg import FigureCanvasAgg as FigureCanvas

from fdlib.book import output

from .host import PageHost

__all__ = ["FigureCanvas", "show"]


def show(*, block: bool | None = None) -> None:
    """Show the open figures."""
    if isinstance(output.chosen, PageHost):
        output.chosen.show_pyplot()
