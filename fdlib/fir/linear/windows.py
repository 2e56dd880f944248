"""Windows: gentle ways to cut an ideal impulse response short (section 3.2.3.4)."""

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...errors import Blame, blaming, wrong
from ...filters.finite import MAX_LENGTH
from ...options import Window

COSINE_SUMS = {  # a, b and c of equation 3.41
    "rectangular": (1.0, 0.0, 0.0),
    "hann": (0.5, 0.5, 0.0),
    "hamming": (0.54, 0.46, 0.0),
    "blackman": (0.42, 0.5, 0.08),
}
ALIASES: dict[Window, Window] = {
    "boxcar": "rectangular",
    "triangular": "bartlett",
    "hanning": "hann",
    "chebyshev": "dolph_chebyshev",
}


def window(
    length: int,
    name: Window,
    *,
    beta: float | None = None,
    attenuation_db: float | None = None,
    trimmed: bool = True,
) -> Floats:
    """The values of a symmetric window (section 3.2.3.4, equations 3.40 to 3.42).

    Parameters
    ----------
    length : int
        At most 1,000,001.
    name : str
        ``"rectangular"`` (or ``"boxcar"``), ``"bartlett"`` (``"triangular"``), ``"hann"``
        (``"hanning"``), ``"hamming"``, ``"blackman"``, ``"kaiser"`` or ``"dolph_chebyshev"``
        (``"chebyshev"``).
    beta : float
        For the Kaiser window only, from 0 to 100. Raising it lowers the side lobes and widens
        the main lobe.
    attenuation_db : float
        For the Dolph-Chebyshev window only: how far every side lobe of the window's own spectrum
        lies below its main lobe, at most 250.
    trimmed : bool, default True
        As in the book, make the Bartlett, Hann, Hamming and Blackman windows two points too long
        and drop their ends, so that no tap is multiplied by zero. False gives the windows of
        NumPy and SciPy. The other windows are the same either way.

    Returns
    -------
    ndarray

    See Also
    --------
    windowed : Design a filter with a window.

    Examples
    --------
    >>> window(5, "hann").round(3)
    array([0.25, 0.75, 1.  , 0.75, 0.25])
    >>> window(5, "hann", trimmed=False).round(3)
    array([0. , 0.5, 1. , 0.5, 0. ])
    >>> window(5, "kaiser", beta=4).round(3)
    array([0.088, 0.633, 1.   , 0.633, 0.088])
    """
    length = arguments.integer("length", length, at_most=MAX_LENGTH)
    with blaming("name"):
        name = arguments.option("window name", name, Window)
    name = ALIASES.get(name, name)
    for key, value, owner in (
        ("beta", beta, "kaiser"),
        ("attenuation_db", attenuation_db, "dolph_chebyshev"),
    ):
        if value is None and name == owner:
            raise Blame(key).error(f"the {owner} window needs a value for {key}")
        if value is not None and name != owner:
            raise wrong(key, value, f"is only for the {owner} window")
    arguments.flag("trimmed", trimmed)

    if name == "kaiser":
        return np.kaiser(length, arguments.number("beta", beta, at_least=0, at_most=100))
    if name == "dolph_chebyshev":
        level = arguments.number("attenuation_db", attenuation_db, above=0, at_most=250)
        return _dolph_chebyshev(length, 10 ** (level / 20))
    span = length + 1 if trimmed else max(length - 1, 1)
    x = np.abs(2 * np.arange(length) - (length - 1)) / span  # 0 at the centre, and 1 at an end
    if name == "bartlett":
        return 1 - x
    a, b, c = COSINE_SUMS[name]
    return np.maximum(a + b * np.cos(np.pi * x) + c * np.cos(2 * np.pi * x), 0)


def _dolph_chebyshev(length: int, ratio: float) -> Floats:
    """The inverse DFT of the Chebyshev polynomial T(x), at x = cosh(a) cos(pi f)."""
    if length <= 2:
        return np.ones(length)
    degree = length - 1
    a = np.arccosh(ratio) / degree
    angle = np.pi * np.arange(length // 2 + 1) / length
    # This is (x - 1) / 2. In a long window x is so near 1 that forming it would lose the digits.
    excess = np.sinh(a / 2) ** 2 * np.cos(angle) - np.sin(angle / 2) ** 2
    main_lobe = np.cosh(2 * degree * np.arcsinh(np.sqrt(np.maximum(excess, 0))))
    side_lobes = np.cos(2 * degree * np.arcsin(np.sqrt(np.maximum(-excess, 0))))
    amplitude = np.where(excess > 0, main_lobe, side_lobes)
    values = np.fft.irfft(amplitude * np.exp(-1j * degree * angle), length)
    values += values[::-1]
    return values / values.max()
