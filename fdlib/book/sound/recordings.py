"""Four real signals: a heartbeat, speech, carbon dioxide and an ear.

``data/README.md`` says where each came from, and on what terms.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...errors import wrong
from .. import output

__all__ = ["Recording", "carbon_dioxide", "ear", "heartbeat", "speech"]

FOLDER = Path(__file__).parent / "data"


@dataclass(frozen=True, eq=False)
class Recording:
    """A measured signal, with what is needed to plot it and to cite it (section 1.1).

    Attributes
    ----------
    samples : ndarray
    fs : float
        Samples a second; for `carbon_dioxide`, samples a year.
    unit, credit : str
        What the samples measure, and whom to cite.
    start : float
        The time of the first sample.

    Examples
    --------
    >>> heartbeat()
    <21600 samples in mV at fs=360: MIT-BIH Arrhythmia Database, record 208 (Moody and Mark, 2001)>
    """

    samples: Floats
    fs: float
    unit: str
    credit: str
    start: float = 0.0

    @property
    def times(self) -> Floats:
        """The time of each sample, in seconds; for `carbon_dioxide`, the year."""
        return self.start + np.arange(len(self.samples)) / self.fs

    def __repr__(self) -> str:
        return f"<{len(self.samples)} samples in {self.unit} at fs={self.fs:g}: {self.credit}>"


def _stored(name: str) -> Floats:
    if output.chosen:  # a browser fetches each recording when it is first needed
        output.chosen.require(name)
    return np.load(FOLDER / name).astype(float)


def heartbeat() -> Recording:
    """A minute of an electrocardiogram at 360 Hz, in millivolts (section 1.1).

    Its baseline wanders, and from the 16th second on some beats come early and have another shape.

    Examples
    --------
    >>> heartbeat().samples[:3]
    array([-0.245, -0.215, -0.185])
    """
    credit = "MIT-BIH Arrhythmia Database, record 208 (Moody and Mark, 2001)"
    return Recording(_stored("heartbeat.npy") / 200, 360, "mV", credit)


def speech() -> Recording:
    """Three seconds at 16 kHz: "He was not an ill-disposed young man" (section 1.1).

    The samples are 16-bit words, as fractions of full scale.

    Examples
    --------
    >>> print(speech().times[-1].round(1))
    3.0
    """
    credit = "Sense and Sensibility, read for LibriVox (public domain)"
    return Recording(_stored("speech.npy") / 2**15, 16_000, "full scale", credit)


def carbon_dioxide() -> Recording:
    """Weekly carbon dioxide at Mauna Loa from 1958 to 2001, in parts per million (section 1.1).

    A week without a measurement is NaN. Time is in years, so the seasons have a frequency of 1.

    Examples
    --------
    >>> print(np.isnan(carbon_dioxide().samples).sum())
    59
    """
    tenths, credit = _stored("carbon_dioxide.npy"), "Keeling and Whorf, 2004"
    samples = np.where(tenths > 0, tenths / 10, np.nan)
    return Recording(samples, 365.25 / 7, "ppm", credit, start=1958 + 87 / 365.25)


def ear(azimuth: int = 0) -> Recording:
    """The impulse response from a loudspeaker to a dummy head's left ear (section 1.2).

    It has 512 samples at 44.1 kHz, and includes the loudspeaker's own response.

    Parameters
    ----------
    azimuth : int, default 0
        The loudspeaker's direction in degrees, a multiple of 15: 0 is ahead, and 90 to the left.
        The right ear's response is that of ``-azimuth``.

    Examples
    --------
    >>> print(abs(ear(90).samples).argmax() < abs(ear(-90).samples).argmax())  # the near side
    True
    """
    step, rest = divmod(arguments.integer("azimuth", azimuth, at_least=-360, at_most=360), 15)
    if rest:
        raise wrong("azimuth", azimuth, "was not kept", "take a multiple of 15 degrees")
    credit = "KEMAR measurements, MIT Media Laboratory (Gardner and Martin, 1994)"
    return Recording(_stored("ear.npy")[step % 24] / 2**15, 44_100, "full scale", credit)
