"""The four classical digital filters, of a given order (section 7.3.3)."""

from numpy.typing import ArrayLike

from ...filters import IIR
from ...options import Kind
from .cauer import elliptic_prototype
from .prototypes import butterworth_prototype, chebyshev_prototype, inverse_chebyshev_prototype
from .transforms import digitize


def butterworth(order: int, edge: ArrayLike, *, kind: Kind = "lowpass", fs: float = 1.0) -> IIR:
    """A maximally flat digital filter (sections 7.2.1 and 7.3.3).

    Parameters
    ----------
    order : int
        The order of the prototype. A band-pass or band-stop filter has twice as many poles,
        and the limit is 1000 poles.
    edge : float, or a pair for a band-pass or band-stop filter
        The half-power frequency, in the units of `fs`.
    kind : {"lowpass", "highpass", "bandpass", "bandstop"}
    fs : float, default 1.0

    See Also
    --------
    fdlib.design : Find the order that a specification needs.
    chebyshev, inverse_chebyshev : A steeper fall, with ripple in one band.
    butterworth_prototype : The analog filter.

    Examples
    --------
    >>> f = butterworth(2, (985, 1015), kind="bandpass", fs=96000)
    >>> print(f.order, f.group_delay(1000).round(2))
    4 1440.42
    """
    return digitize(butterworth_prototype(order), edge, kind=kind, fs=fs)


def chebyshev(
    order: int, edge: ArrayLike, *, ripple_db: float, kind: Kind = "lowpass", fs: float = 1.0
) -> IIR:
    """A digital filter with equal ripples in the pass band (sections 7.2.3 and 7.3.3).

    `edge` is the pass-band edge, where the loss is `ripple_db`. The other arguments are those of
    `butterworth`.

    See Also
    --------
    fdlib.design : Find the order that a specification needs.
    inverse_chebyshev : Ripple in the stop band instead.
    chebyshev_prototype : The analog filter.

    Examples
    --------
    >>> print(chebyshev(5, 0.3, ripple_db=1, kind="highpass").magnitude_db(0.3).round(6))
    -1.0
    """
    return digitize(chebyshev_prototype(order, ripple_db=ripple_db), edge, kind=kind, fs=fs)


def inverse_chebyshev(
    order: int, edge: ArrayLike, *, attenuation_db: float, kind: Kind = "lowpass", fs: float = 1.0
) -> IIR:
    """A digital filter with equal ripples in the stop band (sections 7.2.5 and 7.3.3).

    `edge` is the *stop-band* edge, where the loss is `attenuation_db`. The other arguments are
    those of `butterworth`.

    See Also
    --------
    fdlib.design : Find the order that a specification needs.
    chebyshev : Ripple in the pass band instead.
    inverse_chebyshev_prototype : The analog filter.

    Examples
    --------
    >>> f = inverse_chebyshev(11, (0.1, 0.2), attenuation_db=30, kind="bandstop")
    >>> f.magnitude_db([0.1, 0.2]).round(6)
    array([-30., -30.])
    """
    prototype = inverse_chebyshev_prototype(order, attenuation_db=attenuation_db)
    return digitize(prototype, edge, kind=kind, fs=fs)


def elliptic(
    order: int, edge: ArrayLike, *,
    ripple_db: float, attenuation_db: float, kind: Kind = "lowpass", fs: float = 1.0,
) -> IIR:  # fmt: skip
    """A digital filter with equal ripples in both bands (sections 7.2.8 and 7.3.3).

    `edge` is the pass-band edge, and the transition band is as narrow as the order allows: the
    book's method C. To fix the stop-band edge instead, use `from_spec`. The other arguments are
    those of `butterworth`.

    See Also
    --------
    fdlib.design : Find the order that a specification needs.
    equalize_delay : Flatten its group delay.
    elliptic_prototype : The analog filter.

    Examples
    --------
    >>> f = elliptic(4, 0.25, ripple_db=0.5, attenuation_db=32)
    >>> f.magnitude_db([0.25, 0.5]).round(6)
    array([ -0.5, -32. ])
    """
    prototype = elliptic_prototype(
        order, ripple_db=ripple_db, attenuation_db=attenuation_db, method="C"
    )
    return digitize(prototype, edge, kind=kind, fs=fs)
