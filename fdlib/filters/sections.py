"""Group zeros and poles into second-order sections (sections 6.3 and 8.1)."""

import numpy as np

from ..arguments import Complexes, Floats
from ..errors import DesignError


def conjugate_pairs(name: str, roots: Complexes) -> Complexes:
    """The same roots with exact symmetry: each complex one beside its conjugate, real ones last."""
    real = np.abs(roots.imag) <= 1e-13 * np.abs(roots)
    upper = np.sort(roots[~real & (roots.imag > 0)])
    lower = roots[~real & (roots.imag < 0)].conj()
    distance = np.abs(upper[:, None] - lower)
    matched = len(upper) == len(lower)
    for root, row in zip(upper, distance, strict=True):
        matched = matched and row.min() <= 1e-8 * abs(root)
        if not matched:
            break
        distance[:, row.argmin()] = np.inf
    if not matched:
        raise DesignError(f"complex {name} must come in conjugate pairs for the filter to be real")
    return np.concatenate(
        [np.column_stack([upper, upper.conj()]).ravel(), np.sort(roots[real].real)]
    )


def to_sections(zeros: Complexes, poles: Complexes, gain: float) -> Floats:
    """Rows (b0, b1, b2, 1, a1, a2) whose product is gain * prod(z - zeros) / prod(z - poles).

    The poles nearest the unit circle choose their zeros first and run last. The gain is shared
    equally, so no section has to carry a number like 1e-200.
    """
    pole_groups = sorted(_groups(poles), key=lambda g: np.abs(np.abs(g) - 1).min()) or [poles]
    free = _groups(zeros)
    rows = []
    for index, group in enumerate(pole_groups):
        # A lone real zero is kept for a lone real pole, which has room for nothing else.
        lone_pole_waits = any(len(later) == 1 for later in pole_groups[index + 1 :])
        fitting = [
            i
            for i, z in enumerate(free)
            if len(z) == len(group) or (len(z) == 1 and not lone_pole_waits)
        ]
        nearest = min(fitting, key=lambda i: np.abs(free[i] - group[0]).min(), default=None)
        chosen = zeros[:0] if nearest is None else free.pop(nearest)
        rows.append(_coefficients(chosen, len(group)) + _coefficients(group, len(group)))
    sections = np.array(rows[::-1])
    sections[:, :3] *= abs(gain) ** (1 / len(rows))
    sections[0, :3] *= np.sign(gain)
    return sections + 0.0


def _groups(roots: Complexes) -> list[Complexes]:
    """Roots in the order of `conjugate_pairs`, two at a time."""
    return [roots[i : i + 2] for i in range(0, len(roots), 2)]


def _coefficients(roots: Complexes, degree: int) -> list[float]:
    """prod(z - roots) / z^degree, as three coefficients of rising powers of 1 / z."""
    monic = [1.0, -roots.sum().real, roots.prod().real][: len(roots) + 1]
    return [0.0] * (degree - len(roots)) + monic + [0.0] * (2 - degree)
