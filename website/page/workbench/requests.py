"""What the workbench's page may ask, and the replies, as data that JSON can hold.

A request has an `action`, the text of the `settings`, and the reader's `uploads` by role. A file
is a `name` and its `data` in base 64. Any reply may be just an `error`, with the fields `blamed`.
"""

import base64
from collections.abc import Callable
from typing import Any

from fdlib import arguments
from fdlib.book.sound.audio import players
from fdlib.book.workbench import comparing, downloads, listening
from fdlib.book.workbench.advice import blamed, replacements, worded
from fdlib.book.workbench.fields import FIELDS, PANELS
from fdlib.book.workbench.panels import NO_FIXED_POINT, shown
from fdlib.book.workbench.settings import Settings
from fdlib.book.workbench.work import Postponed, Watch
from fdlib.errors import DesignError, gathered

from ..store import encoded
from . import opening_files
from .bench import PageBench
from .exports import WRITERS
from .grips import grips
from .uploads import Upload, wav

Message = dict[str, Any]


def answer(request: Message, report: Callable[[str], object] = lambda text: None) -> Message:
    """Carry out a request. With `patient` false, slow work is `postponed`."""
    settings = Settings({})
    try:
        uploads = {role: _unpacked(file) for role, file in request.get("uploads", {}).items()}
        settings = Settings(request.get("settings", {}))
        bench = PageBench(settings, uploads, watch=Watch(report, request.get("patient", True)))
        with gathered():  # a reply that is to show warnings gathers its own
            return ACTIONS[request["action"]](bench.mended(request.get("loose", ())), request)
    except DesignError as error:
        return _refusal(error, settings)
    except Postponed:
        return {"postponed": True}


def _refusal(error: DesignError, settings: Settings, lead: str = "") -> Message:
    return {"error": lead + worded(error, settings), "blamed": blamed(error, settings)}


def _unpacked(file: Message) -> Upload:
    return Upload(file["name"], base64.b64decode(file["data"]))


def _packed(name: str, content: bytes) -> Message:
    return {"name": name, "data": base64.b64encode(content).decode()}


def _design(bench: PageBench, request: Message) -> Message:
    """The `scene` and its `panels`' names, the `grips` and their `texts`, the `listing`, the
    `tables` to be filled, and the `settings` that had to change, with a `note` of them. A filter
    that cannot be put into fixed point is still shown, with an `error`.
    """
    asked = Settings(request.get("settings", {}))
    changes = dict(bench.settings.texts.items() - asked.texts.items())
    typed = {name: changes[name] for name in FIELDS if name in changes.keys() - {"bands", "rows"}}
    reply = {"settings": changes, "note": replacements(asked, typed)}
    try:
        scene, refusal = shown(bench, PANELS)
    except DesignError as error:
        return reply | _refusal(error, bench.settings)
    if refusal:
        reply |= _refusal(refusal, bench.settings, NO_FIXED_POINT)
    corners, texts = grips(bench)
    return reply | {
        "scene": encoded(scene),
        "panels": PANELS,
        "grips": corners,
        "texts": texts,
        "listing": downloads.listing(bench, bench.settings.choice("listing"), WRITERS),
        "tables": comparing.tables(bench),
    }


def _start(bench: PageBench, _: Message) -> Message:
    """Load what every design needs, so that the first real one is quick."""
    answer({"action": "design"})
    return {}


def _row(bench: PageBench, request: Message) -> Message:
    return comparing.row(bench, request["field"], request["value"])


def _download(bench: PageBench, request: Message) -> Message:
    """A `file`, and a `note` of its warnings."""
    sounds = {"before": lambda _, x: x, "after": listening.filtered, "fixed": listening.simulated}
    format = arguments.choice("format", request["format"], [*WRITERS, *sounds])
    _ = bench.design  # its warnings are on the page already
    if format in sounds:
        x, rate = bench.signal()
        upload = bench.uploads.get("recording")
        stem = upload.name.rpartition(".")[0] or upload.name if upload else "tune"
        return {"file": _packed(f"{stem}_{format}.wav", wav(sounds[format](bench, x), rate))}
    name, text, notes = downloads.write(bench, format, WRITERS)
    warnings = "\n".join(f"Warning: {note}" for note in notes)
    return {"file": _packed(name, text.encode()), "note": warnings}


def _listen(bench: PageBench, request: Message) -> Message:
    """Players for the `sounds`, in HTML."""
    clips, rate, note = listening.clips(bench, *bench.signal())
    return {"sounds": players(clips, rate), "note": note}


def _open(bench: PageBench, request: Message) -> Message:
    """The `role` in which the page is to keep a file, the `settings` for it, and a `note`."""
    file, awaited = _unpacked(request["file"]), request.get("awaited", False)
    with gathered() as notes:
        role, settings, note = opening_files.opened(file, request.get("role", ""), bench, awaited)
    note = " ".join([note.strip(), *(worded(each, bench.settings) for each in notes)])
    return {"role": role, "settings": settings, "note": note}


def _example(*_: object) -> Message:
    return {"file": _packed("example-loudspeaker.csv", opening_files.example().encode())}


ACTIONS: dict[str, Callable[[PageBench, Message], Message]] = {
    "start": _start, "design": _design, "row": _row, "download": _download, "listen": _listen,
    "open": _open, "example": _example,
}  # fmt: skip
