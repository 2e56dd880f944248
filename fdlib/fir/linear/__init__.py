"""Linear-phase designs by sampling, least squares and windows (sections 3.1 and 3.2)."""

from .discrete import discrete_least_squares, unequal_frequency_sampling
from .integral import LeastSquaresFIR, least_squares, squared_error
from .kaiser import KaiserFIR, kaiser_estimate
from .kaiser import shortest_kaiser as shortest_kaiser
from .sampling import frequency_sampling
from .truncation import (
    least_squares_differentiator,
    raised_cosine_transition,
    spline_transition,
    windowed,
)
from .windows import window

__all__ = [
    "KaiserFIR", "LeastSquaresFIR",
    "discrete_least_squares", "frequency_sampling", "kaiser_estimate", "least_squares",
    "least_squares_differentiator", "raised_cosine_transition", "spline_transition",
    "squared_error", "unequal_frequency_sampling", "window", "windowed",
]  # fmt: skip
