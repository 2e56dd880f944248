"""An explorer that uses every kind of mark and state, for the tests of both renderers."""

import numpy as np

from fdlib import FIR, Spec, fir
from fdlib.book import Explorer, Panel, Scene, Slider, crosses, dots, labels, line, views
from fdlib.errors import warn

MARKUP = '<img src=x onerror="console.error(1)"> & $x_$'


def scene(length, name):
    f = fir.moving_average(length)  # length 0 is impossible
    if length == 1:
        warn(f"nothing to average {MARKUP}")
    x = np.geomspace(1, 1000, 200)
    y = np.where(x < 500, np.sin(length * np.log(x)) * x**3 / 1e4, np.nan)
    marks = line(x, y, name), dots(10, 1), crosses(20, 2), labels(30, 3, [MARKUP])
    return Scene(
        views.decibels(f, spec=Spec.lowpass(0.02, 0.2, ripple_db=3, attenuation_db=10)),
        views.zplane(FIR(np.append(f.taps, 0))),
        Panel(name, *marks, xlabel="x", ylabel="y", xlog=True, ylim=(-5, 5)),
        readouts={"delay": f.order / 2, name: MARKUP},
        listings={MARKUP: f"{length} {MARKUP}"},
    )


EXPLORER = Explorer(
    scene,
    f"A sample {MARKUP}",
    {"length": Slider("Length", range(41), 5), "name": Slider(MARKUP, ["plain", MARKUP])},
)
