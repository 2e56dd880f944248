"""A mask as the least and the greatest gain on a grid, which is all that the searches see of it."""

import numpy as np

from ...arguments import Floats
from ...mask import Mask
from ...spec import Spec
from ..taps.tap_search import sampled


class Limits:
    """The gains `least` and `most` at each of `f`, in cycles per sample, for `size` unknowns.

    In a `gap` of the mask, the gain may rise as high as it may anywhere else. The pass band of
    a `Spec` may sink by the factor `level`, to hang from 1, which gives the stop bands more room.
    """

    def __init__(self, spec: Mask, size: int) -> None:
        spans = sorted([*(piece[:2] for piece in spec.pieces), *spec.transitions])
        grids, self.coarse = sampled(spans, size)
        least, most = spec.limits(f := np.concatenate(grids))
        self.spec, self.f, self.gap = spec, f / spec.fs, np.isinf(most) & (least == 0)
        self.level = 1 / spec.ceiling if isinstance(spec, Spec) else 1.0
        self.least = self.level * least
        self.most = np.minimum(np.where(least > 0, self.level, 1) * most, self.level * spec.ceiling)

    def factors(self, gains: Floats) -> list[float]:
        """Factors that may put these gains inside the mask: 1 and the safest, or none at all."""
        gains = np.abs(gains) + 1e-100
        low, high = (self.least / gains).max(), (self.most / gains)[~self.gap].min()
        return [1.0, np.sqrt(low * high)] if low <= high * (1 + 1e-7) else []
