"""What the workbench's page may ask, and the replies, as data that JSON can hold.

A request has an `action`, the text of the `settings`, and the reader's `uploads` by role. A file
is a `name` and its `data` in base 64. Any reply may be just an `error`, with the fields `blamed`.
"""

import base64
from collections.abc import Callable
from typing import Any

from ... import arguments
from ...errors import DesignError, warn
from ...figures.scene import Scene
from ..explorers.store import encoded
from ..sound.audio import players
from . import comparing, downloads, listening, opening_files
from .fields import PANELS
from .grips import grips
from .model import Bench
from .panels import Plotter
from .settings import Settings, blamed
from .uploads import Upload, wav
from .wording import in_the_form
from .work import Postponed, Watch, noted

Message = dict[str, Any]


def answer(request: Message, report: Callable[[str], object] = lambda text: None) -> Message:
    """Carry out a request. With `patient` false, slow work is `postponed`."""
    try:
        uploads = {role: _unpacked(file) for role, file in request.get("uploads", {}).items()}
        settings = Settings(request.get("settings", {})).mended(request.get("loose", ()))
        bench = Bench(settings, uploads, Watch(report, request.get("patient", True)))
        return ACTIONS[request["action"]](bench, request)
    except DesignError as error:
        return _refusal(error)
    except Postponed:
        return {"postponed": True}


def opening() -> Message:
    """The replies that are stored with the page: the opening design, and its tables' rows."""
    design = answer({"action": "design"})
    rows = {
        name: [answer({"action": "row", "field": t["field"], "value": v}) for v, _ in t["rows"]]
        for name, t in design["tables"].items()
    }
    return {"design": design, "rows": rows}


def _refusal(error: DesignError) -> Message:
    return {"error": in_the_form(str(error)), "blamed": blamed(str(error))}


def _unpacked(file: Message) -> Upload:
    return Upload(file["name"], base64.b64decode(file["data"]))


def _packed(name: str, content: bytes) -> Message:
    return {"name": name, "data": base64.b64encode(content).decode()}


def _fitted(bench: Bench, request: Message) -> Bench:
    return bench.with_a_structure() if "structure" in request.get("loose", ()) else bench


def _design(bench: Bench, request: Message) -> Message:
    """The `scene` and its `panels`' names, the `grips` and their `texts`, the `listing`, the
    `tables` to be filled, and the `settings` that had to change. A filter that cannot be put into
    fixed point is still shown, with an `error`.
    """
    reply: Message = {}
    with noted() as notes:
        if not bench.settings.floating:
            _ = bench.settings.bits, bench.settings.options  # refuse these before any long work
        bench = shown = _fitted(bench, request)
        _ = bench.design
        try:
            curves, readouts = bench.curves, bench.readouts()
        except DesignError as error:
            reply = _refusal(DesignError(f"No fixed-point version: {error}"))
            shown = bench.but(arithmetic="float")
            curves, readouts = shown.curves, shown.readouts()
        if shortfall := shown.shortfall([*curves.values()][-1]):
            warn(shortfall)
        plotter = Plotter(bench, curves)
        scene = Scene(*(getattr(plotter, name)() for name in PANELS), readouts=readouts)
    scene.warnings = tuple(map(in_the_form, notes))
    corners, texts = grips(bench)
    given = Settings(request.get("settings", {})).texts
    return reply | {
        "scene": encoded(scene),
        "panels": PANELS,
        "grips": corners,
        "texts": texts,
        "listing": downloads.listing(bench, bench.settings.choice("listing")),
        "tables": comparing.tables(bench),
        "settings": {n: text for n, text in bench.settings.texts.items() if text != given[n]},
    }


def _start(bench: Bench, _: Message) -> Message:
    """Load what every design needs, so that the first real one is quick."""
    answer({"action": "design"})
    return {}


def _row(bench: Bench, request: Message) -> Message:
    return comparing.row(bench, request["field"], request["value"])


def _download(bench: Bench, request: Message) -> Message:
    """A `file`, and a `note` of its warnings."""
    sounds = {"before": lambda _, x: x, "after": listening.filtered, "fixed": listening.simulated}
    format = arguments.choice("format", request["format"], [*downloads.WRITERS, *sounds])
    with noted():  # those of the design are on the page already
        bench = _fitted(bench, request)
        _ = bench.design
        if format in sounds:
            x, rate = listening.signal(bench)
            upload = bench.uploads.get("recording")
            stem = upload.name.rpartition(".")[0] or upload.name if upload else "tune"
            return {"file": _packed(f"{stem}_{format}.wav", wav(sounds[format](bench, x), rate))}
    name, text, notes = downloads.write(bench, format)
    warnings = "\n".join(f"Warning: {note}" for note in notes)
    return {"file": _packed(name, text.encode()), "note": warnings}


def _listen(bench: Bench, request: Message) -> Message:
    """Players for the `sounds`, in HTML."""
    with noted():
        clips, rate, note = listening.clips(_fitted(bench, request))
    return {"sounds": players(clips, rate), "note": note}


def _open(bench: Bench, request: Message) -> Message:
    """The `role` in which the page is to keep a file, the `settings` for it, and a `note`."""
    with noted() as notes:
        role, settings, note = opening_files.opened(
            _unpacked(request["file"]), request.get("role", ""), bench.settings
        )
    return {"role": role, "settings": settings, "note": " ".join([note, *map(in_the_form, notes)])}


def _example(*_: object) -> Message:
    return {"file": _packed("example-loudspeaker.csv", opening_files.example().encode())}


ACTIONS: dict[str, Callable[[Bench, Message], Message]] = {
    "start": _start, "design": _design, "row": _row, "download": _download, "listen": _listen,
    "open": _open, "example": _example,
}  # fmt: skip
