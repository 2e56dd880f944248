"""Tell what a dropped file holds, and which settings will put it on the bench."""

import contextlib
import re

import numpy as np

from fdlib.book.workbench.advice import blamed, replacements
from fdlib.book.workbench.fields import FIELDS
from fdlib.book.workbench.model import size
from fdlib.book.workbench.settings import spec_texts, written
from fdlib.errors import DesignError
from fdlib.filters import FIR, IIR
from fdlib.fixed import Realization
from fdlib.mask import Mask
from fdlib.spec import Spec

from .bench import PageBench
from .data_files import PRODUCTS
from .reopening import settings_of
from .sources import given
from .uploads import Upload, settling

Opened = tuple[str, dict[str, str], str]  # the file's role, some settings, and a note
USUAL_RATES = (8000, 16_000, 48_000, 96_000, 192_000)
DOUBTS = {"layout", "columns", "decimal"}  # the fields that settle an ambiguous file
MEASURED = re.compile(rb"freq|\bdb\b|\bspl\b", re.IGNORECASE)
# Our own downloads that hold no whole design. An array in such code would be misread as taps.
ONE_WAY = {
    PRODUCTS.encode(): "lists the products of a fixed-point network, without their rounding",
    b"* Written by fdlib": "is code for a processor",
    b"import fdlib": "is a script, and the workbench runs none",
}


def opened(upload: Upload, role: str, bench: PageBench, awaited: bool) -> Opened:
    """Read a file in the role that it was offered for, or else in the first that suits it.

    If a link has `awaited` a file, the link's settings stand.
    """
    before = bench.settings
    if role == "recording" or upload.content[8:12] == b"WAVE":
        role, changes, note = _recording(upload, bench)
    elif awaited and (found := _text(upload, role, bench))[0] == before.texts["source"]:
        return found[0], {}, f"{upload.name} is opened with the settings of the link."
    else:  # what was answered about the last file may be false of this one
        fresh = {n: FIELDS[n].default for n in (*DOUBTS, "divisor")}
        role, changes, note = _text(upload, role, bench.but(**fresh))
        changes = {n: text for n, text in fresh.items() if text != before.texts[n]} | changes
    after = PageBench(before.but(**changes), {**bench.uploads, role: upload})
    if recording := after.uploads.get("recording"):
        note += f" {after.clash(recording.sound()[1]) or ''}"
    typed = [n for n in changes if n != "source" and before.texts[n] != FIELDS[n].default]
    return role, changes, f"{note.strip()} {replacements(before, {n: changes[n] for n in typed})}"


def _text(upload: Upload, role: str, bench: PageBench) -> Opened:
    start = upload.content[:4000].replace(b"\0", b"")
    for mark, what in ONE_WAY.items():
        if mark in start:
            raise DesignError(
                f"{upload.name} {what}. To bring a design back, open its “JSON fixed point” or "
                "“JSON filter”, or follow its link."
            )
    readers = {"coefficients": _coefficients, "measurement": _measurement}
    roles = [role] if role else list(readers)
    source = bench.settings.texts["source"]
    hinted = upload.name.lower().endswith(".frd") or MEASURED.search(start)
    if source == "measurement" or (hinted and source != "coefficients"):
        roles.reverse()
    refusals = []
    for tried in roles:
        try:
            return readers[tried](upload, bench)
        except DesignError as error:
            refusals.append(error)
    if DOUBTS & set(blamed(refusals[0], bench.settings)):  # keep it, so that a field can settle it
        return roles[0], {"source": roles[0]}, ""
    raise refusals[0]


def _recording(upload: Upload, bench: PageBench) -> Opened:
    samples, rate = upload.sound()
    channels = "one channel" if len(samples) == 1 else f"{len(samples)} channels"
    note = f"{upload.name}: {samples.shape[1] / rate:.3g} seconds in {channels}, at {rate:g} Hz."
    with contextlib.suppress(DesignError):
        if bench.clash(rate) or bench.settings.fs == rate:
            return "recording", {}, note
    return "recording", {"fs": written(rate)}, f"{note} That is now the sampling rate."


def _coefficients(upload: Upload, bench: PageBench) -> Opened:
    found, rate = given(bench.settings, {"coefficients": upload})
    if isinstance(found, Mask):
        return _mask(upload.name, found, bench)
    changes = {"source": "coefficients"} | ({"fs": written(rate)} if rate else {})
    more = "" if rate else " It gives no sampling rate, so check the one in the form."
    if isinstance(found, Realization):
        texts, exact = settings_of(found)
        changes |= {"arithmetic": "fixed"} | texts
        if named := re.match(r"([A-Za-z]\w*)_fixed\b", upload.name, re.ASCII):  # as we name it
            changes["name"] = named[1]
        found, more = found.filter, " Its fixed-point version is as it was saved."
        more += " The form cannot make that one, so a change there makes another." * (not exact)
    if not isinstance(found, FIR | IIR):
        raise DesignError(f"{upload.name} holds an analog filter; make it digital first")
    return "coefficients", changes, f"{upload.name} is read as coefficients: {size(found)}.{more}"


def _mask(name: str, mask: Mask, bench: PageBench) -> Opened:
    """A mask is designed for, unless it can judge an opened filter that is on the bench."""
    source, judge = ("specification", "yes") if isinstance(mask, Spec) else ("mask", "rows")
    note = f"{name} holds a {source}, which is now in the form."
    if bench.settings.texts["source"] == "coefficients" and "coefficients" in bench.uploads:
        with contextlib.suppress(DesignError):
            if bench.but(mask="no").design.filter.fs == mask.fs:
                note += f" It judges your filter; to design another, go to {source.title()}."
                return "", {"mask": judge, **spec_texts(mask)}, note
    return "", {"source": source, **spec_texts(mask)}, note


def _measurement(upload: Upload, bench: PageBench) -> Opened:
    settings = bench.settings
    response = upload.read("load_response", **settling(settings, "columns"))
    low, high = response.frequencies[[0, -1]]
    note = (
        f"{upload.name} is read as a measurement: {len(response.frequencies)} points from "
        f"{low:g} to {high:g} Hz."
    )
    changes = {"source": "measurement", "axis": "log" if 0 < 30 * low < high else "linear"}
    if settings.texts["fs"] == FIELDS["fs"].default and high > settings.fs / 2:
        changes["fs"] = written(next((fs for fs in USUAL_RATES if fs >= 2 * high), 2.5 * high))
        note += f" The sampling rate is raised to {changes['fs']} Hz to take them all in."
    return "measurement", changes, note


def example() -> str:
    """An invented loudspeaker, with a boom, a dip at its crossover and a bright top."""
    f = np.geomspace(50, 20_000, 160)
    bumps = ((140, 6, 0.6), (2200, -7, 0.5), (9000, 4, 0.7))  # Hz, dB and octaves
    level = 86 + np.sum([db / (1 + (np.log2(f / at) / wide) ** 2) for at, db, wide in bumps], 0)
    rows = (f"{x:.2f},{y:.3f}" for x, y in zip(f, level, strict=True))
    return "\n".join(["Frequency (Hz),SPL (dB)", *rows, ""])
