"""The requests that the page's worker passes to Python, and their answers, as JSON.

A request holds `cells`: the source and the original of each cell down to the one in question. With
`explorer` and `settings` it asks for a scene of that cell's explorer, or with `listen` too for the
scene's sounds; without, it runs the cell. A request that holds `bench` instead is the workbench's.
`absent` lists what the worker has yet to fetch, and an answer that `needs` some of it is no result.
"""

import builtins
import io
import json
import logging
import os
import sys
import traceback
from collections.abc import Callable
from typing import Any

from fdlib.book.sound.audio import players
from fdlib.errors import DesignError
from fdlib.figures.scene import Scene

from . import on_demand
from .cells import Cell, Runner
from .faults import described, of_a_setting
from .host import Message, PageHost
from .store import encoded


class Session:
    """Answers one page."""

    def __init__(self, send: Callable[[str], object], namespace: dict[str, Any]) -> None:
        self._send = lambda message: send(json.dumps(message))
        self._runner = Runner(PageHost(self._send), namespace)

    def answer(self, text: str) -> str:
        """Carry out a request. Output is sent as it arises, and the answer says how it ended."""
        request = json.loads(text)
        cells = [Cell(*pair) for pair in request.get("cells", ())]
        on_demand.absent, on_demand.wanted = set(request.get("absent", ())), set()
        with self._runner.host.showing(False):
            try:
                reply = self._reply(request, cells)
            except BaseException as error:  # SystemExit too must end only the cell
                exhausted = isinstance(error, MemoryError)
                if exhausted:
                    traceback.clear_frames(error.__traceback__)
                    self._runner.forget()
                words = of_a_setting if "explorer" in request else described
                reply = {"fault": words(error, cells), "restart": exhausted}
        on_demand.absent = set()
        if on_demand.wanted:
            self._runner.forget()  # the cell that was broken off may have changed their objects
            reply = {"needs": sorted(on_demand.wanted)}
        return json.dumps(reply)

    def _reply(self, request: Message, cells: list[Cell]) -> Message:
        if "bench" in request:
            from .workbench import requests

            return {"bench": requests.answer(request["bench"], self._progress)}
        if "explorer" not in request:
            self._runner.result(cells, show=True)
            return {}
        scene = self._scene(cells, request["explorer"], request["settings"])
        if not request.get("listen"):
            return {"scene": encoded(scene)}
        if not scene.sounds:
            raise DesignError(scene.error or "there is nothing to hear at this setting")
        return {"sounds": players(scene.sounds())}

    def _progress(self, text: str) -> None:
        self._send({"type": "progress", "text": text})

    def _scene(self, cells: list[Cell], number: int, settings: list[int | str]) -> Scene:
        """Each setting is a position on its control, or else what was typed."""
        result = self._runner.result(cells, show=False)
        explorer = result.explorers[number]
        try:
            values = {
                name: slider.read(setting) if isinstance(setting, str) else slider.values[setting]
                for (name, slider), setting in zip(explorer.sliders.items(), settings, strict=True)
            }
        except DesignError as error:
            return Scene.refusal(str(error))
        self._runner.enter(result.namespace)
        return explorer.scene(**values)


def start(send: Callable[[str], object]) -> Callable[[str], str]:
    """Take this interpreter over for one page, and return the function that answers it."""
    os.environ["MPLBACKEND"] = f"module://{__package__}.pyplot"
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)  # it announces its cache
    sys.meta_path.insert(0, on_demand)
    sys.stdin = io.StringIO()
    vars(builtins).update(exit=sys.exit, quit=sys.exit)  # Python's own would close stdin for good
    return Session(send, vars(sys.modules["__main__"])).answer
