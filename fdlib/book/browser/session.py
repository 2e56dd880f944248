"""The requests that the page's worker passes to Python, and their answers, as JSON.

A request holds `cells`: the source and the original of each cell down to the one in question. With
`explorer` and `settings` it asks for a scene of that cell's explorer, or with `listen` too for the
scene's sounds; without, it runs the cell. A request that holds `bench` instead is the workbench's.
"""

import io
import json
import logging
import os
import sys
import traceback
from collections.abc import Callable
from typing import Any

from ...errors import DesignError
from ...figures.scene import Scene
from ..explorers.store import encoded
from ..sound.audio import players
from ..workbench import requests
from .cells import Cell, Runner
from .faults import described
from .host import PageHost

ON_DEMAND = ("matplotlib", "mpl_toolkits", "pylab")  # the worker fetches it when first imported


class Session:
    """Answers one page."""

    def __init__(self, send: Callable[[str], object], namespace: dict[str, Any]) -> None:
        self._send = lambda message: send(json.dumps(message))
        self._runner = Runner(PageHost(self._send), namespace)

    def answer(self, text: str) -> str:
        """Carry out a request. Output is sent as it arises, and the answer says how it ended."""
        request = json.loads(text)
        cells = [Cell(*pair) for pair in request.get("cells", ())]
        try:
            if "bench" in request:
                with self._runner.host.showing(False):
                    reply = requests.answer(request["bench"], self._progress)
                return json.dumps({"bench": reply})
            if "explorer" in request:
                scene = self._scene(cells, request["explorer"], request["settings"])
                if not request.get("listen"):
                    return json.dumps({"scene": encoded(scene)})
                with self._runner.host.showing(False):
                    return json.dumps({"sounds": players(scene.sounds()) if scene.sounds else ""})
            self._runner.result(cells, show=True)
            return "{}"
        except BaseException as error:  # SystemExit too must end only the cell
            exhausted = isinstance(error, MemoryError)
            if exhausted:
                traceback.clear_frames(error.__traceback__)
                self._runner.forget()
            missing = isinstance(error, ModuleNotFoundError) and error.name in ON_DEMAND
            fault = described(error, len(cells) - 1)
            needs = "matplotlib" if missing else None
            return json.dumps({"fault": fault, "needs": needs, "restart": exhausted})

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
        with self._runner.host.showing(False):
            return explorer.scene(**values)


def start(send: Callable[[str], object]) -> Callable[[str], str]:
    """Take this interpreter over for one page, and return the function that answers it."""
    os.environ["MPLBACKEND"] = f"module://{__package__}.pyplot"
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)  # it announces its cache
    sys.stdin = io.StringIO()
    return Session(send, vars(sys.modules["__main__"])).answer
