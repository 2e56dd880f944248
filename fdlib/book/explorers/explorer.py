"""Explorers: one function from slider values to a scene, shown by whichever host is running."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ... import arguments
from ...errors import DesignError, gathered
from ...figures import views
from ...figures.scene import Panel, Scene
from ...filters import Filter
from ...spec import Spec
from .. import output
from .controls import Entry, Slider


class Explorer:
    """Sliders and the function that turns their values into a `Scene`; made by `explore`.

    Parameters
    ----------
    function : callable
        Takes one keyword argument for each slider, and depends on nothing that changes.
    alt : str
        What the figure shows, for readers who cannot see it.
    sliders : dict of Slider

    Examples
    --------
    >>> from fdlib import FIR
    >>> explorer = Explorer(
    ...     lambda n: Scene(views.taps(FIR([1] * n)), readouts={"sum": n}),
    ...     "Equal taps",
    ...     {"n": Slider("Length", range(9), 3)},
    ... )
    >>> explorer.scene().readouts
    {'sum': '3'}
    >>> explorer.scene(n=0).error
    'taps is empty; give at least one value'
    """

    def __init__(
        self, function: Callable[..., Scene | Panel], alt: str, sliders: dict[str, Slider]
    ) -> None:
        if not callable(function):
            raise DesignError(f"function={arguments.shown(function)} must be callable")
        self.function = function
        self.alt = arguments.instance("alt", alt, str)
        arguments.instance("sliders", sliders, dict)
        self.sliders = {name: arguments.instance(name, s, Slider) for name, s in sliders.items()}

    def scene(self, **values: Any) -> Scene:
        """The scene for some values; the other sliders keep their opening values.

        A `DesignError` becomes the scene's `error`, as does a fraction that the function cannot
        take for a count, and each `DesignWarning` becomes one of its `warnings`. Any other
        exception is a fault in the explorer, and is raised.
        """
        values = {name: s.start for name, s in self.sliders.items()} | values
        with gathered() as held:
            try:
                made = self.function(**values)
            except DesignError as error:
                made = Scene.refusal(str(error))
            except (TypeError, LookupError, ValueError) as error:
                counts = [s.label for name, s in self.sliders.items() if s.splits(values[name])]
                if not counts or (isinstance(error, ValueError) and "integer" not in str(error)):
                    raise
                made = Scene.refusal(f"{' and '.join(counts)}: type a whole number")
        scene = Scene(made) if isinstance(made, Panel) else made
        arguments.instance("the explorer's result", scene, Scene)
        scene.warnings = tuple(map(str, held))
        return scene

    def scene_at(self, positions: Sequence[int]) -> Scene:
        """The scene with each slider at a position, which is an index into its values."""
        pairs = zip(self.sliders.items(), positions, strict=True)
        values = {name: slider.values[position] for (name, slider), position in pairs}
        try:
            return self.scene(**values)
        except Exception as error:
            error.add_note(f"The explorer failed at {values}.")
            raise

    def opening(self) -> Scene:
        """The scene that the explorer opens on, which must be a possible one."""
        scene = self.scene()
        if scene.error:
            raise DesignError(f"the explorer opens on an impossible setting: {scene.error}")
        return scene

    @property
    def has_entries(self) -> bool:
        """Whether any control takes free text."""
        return any(isinstance(slider, Entry) for slider in self.sliders.values())

    @property
    def summary(self) -> str:
        """The plain text of the output, which is what nbval compares."""
        return "<explorer>" if self.sliders else "<figure>"

    def _ipython_display_(self) -> None:
        output.host().show_explorer(self)


def caption(sliders: Iterable[Slider], opening: Scene) -> list[str]:
    """Lines of text that complete the picture of the opening state."""
    settings = "; ".join(f"{s.label} = {s.texts[s.start_index]}" for s in sliders)
    readouts = "; ".join(f"{name}: {value}" for name, value in opening.readouts.items())
    warnings = [f"Warning: {warning}" for warning in opening.warnings]
    return [line for line in (settings, readouts, *warnings) if line]


def failure(error: BaseException) -> str:
    """One sentence for the reader who chose a setting, whatever went wrong with it."""
    if isinstance(error, DesignError):
        return str(error)
    cause = " ".join(str(error).split()) or type(error).__name__
    return f"This figure cannot take that setting ({cause}); try one nearer to the slider's own."


def explore(alt: str, /, **sliders: Slider) -> Callable[[Callable[..., Scene | Panel]], Explorer]:
    """Decorate a function to show it as an explorer, in a notebook and on the site alike.

    Parameters
    ----------
    alt : str
        What the figure shows, for readers who cannot see it.
    **sliders : Slider
        One for each of the function's arguments. The site stores every combination.

    Examples
    --------
    >>> from fdlib import FIR
    >>> @explore("Gain of a moving average", n=Slider("Length N", range(2, 21), 5))
    ... def average(n):
    ...     return Scene(views.magnitude(FIR([1 / n] * n)))
    <figure for matplotlib.pyplot.show(): Gain of a moving average>
    """

    def decorate(function: Callable[..., Scene | Panel]) -> Explorer:
        explorer = Explorer(function, alt, sliders)
        explorer._ipython_display_()
        return explorer

    return decorate


def show(*panels: Panel, alt: str, readouts: dict[str, object] | None = None) -> None:
    """Show a figure that has no sliders.

    Examples
    --------
    >>> from fdlib import FIR
    >>> show(views.taps(FIR([1, 2, 1])), alt="Three taps")
    <figure for matplotlib.pyplot.show(): Three taps>
    """
    if not panels:
        raise DesignError("panels is empty; give at least one Panel")
    Explorer(lambda: Scene(*panels, readouts=readouts), alt, {})._ipython_display_()


def plot(filter: Filter, spec: Spec | None = None) -> None:
    """Show a filter's gain, impulse response and roots, against a specification if one is given.

    Examples
    --------
    >>> from fdlib import IIR
    >>> plot(IIR([-1], [0.5], 0.25))
    <figure for matplotlib.pyplot.show(): The response of this filter: IIR filter, order 1>
    """
    panels = [views.decibels(filter, spec=spec), views.taps(filter)]
    panels.append(views.zplane(filter) if filter.order <= 400 else views.group_delay(filter))
    readouts = views.verdict(filter, spec) if spec else None
    show(*panels, alt=f"The response of this filter: {filter.summary}", readouts=readouts)
