"""A filter at a glance, as a matplotlib figure (section 1.3)."""

import math
from typing import TYPE_CHECKING

import numpy as np

from . import arguments
from .filters import IIR, Filter
from .mask import Mask

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROOTS = 400
MOST_SAMPLES = 100_000


def plot(filter: Filter, spec: Mask | None = None) -> "Figure":
    """Draw a filter's gain, group delay, impulse response and roots (section 1.3).

    A notebook or a page of the site shows the figure. In a script, call its ``savefig``, or
    ``matplotlib.pyplot.show()``. It needs matplotlib, which nothing imports until now.

    Parameters
    ----------
    filter : FIR or IIR
        Above order 400, the roots are left out.
    spec : Spec or Mask, optional
        Shade what it forbids, add a close-up of the pass band, and say whether it is met.

    Returns
    -------
    matplotlib.figure.Figure
        Its ``axes`` are ordinary ones, with the gain first.

    Examples
    --------
    >>> from fdlib import iir
    >>> figure = plot(iir.notch(60, 5, fs=500))
    >>> [axes.get_title() for axes in figure.axes]
    ['Gain in decibels', 'Group delay', 'Impulse response', 'z-plane']
    """
    arguments.instance("filter", filter, Filter)
    try:
        from .figures import drawing, views
        from .figures.scene import text
    except ModuleNotFoundError as error:
        error.add_note("fdlib.plot needs matplotlib: pip install matplotlib")
        raise

    facts = {} if spec is None else views.verdict(filter, spec)
    gain, delay = views.decibels(filter, spec=spec), views.group_delay(filter)
    samples = filter.order + 1
    if isinstance(filter, IIR):
        # A fixed count would miss most of the ringing.
        slowest = np.abs(filter.poles).max(initial=0)
        samples += math.ceil(5 / (1 - slowest)) if slowest < 1 else int(60 / slowest)
    peak = np.nanmax(gain.series[-1].y)
    top = 10 * math.floor(peak / 10 + 0.5) + 10
    gain = gain.but(ylim=(top - 110, top) if spec is None else (gain.frame.ylim[0], max(top, 10)))

    panels = [gain, views.passband(filter, spec)] if spec and spec.passbands else [gain]
    panels += [delay, views.taps(filter, samples=min(samples, MOST_SAMPLES))]
    if filter.order <= MOST_ROOTS:
        panels.append(views.zplane(filter))
    return drawing.figure(panels, ["; ".join(f"{k}: {text(v)}" for k, v in facts.items())])
