"""Ask the workbench's model as its page does."""

import base64
import io
import json

from scipy.io import wavfile

from fdlib.book.workbench.panels import Plotter
from fdlib.book.workbench.settings import Settings
from website.page.workbench import opening_files, requests
from website.page.workbench.bench import PageBench

TELEPHONE = {"kind": "bandpass", "passband": "300 3400", "stopband": "150 3700"}
MEASURED = {"source": "measurement", "fs": "48000"}
SPEAKER = opening_files.example().encode()
ODD_NAME = "it's \"<b>\" é'); print(1) #.csv"


def packed(name, content):
    return {"name": name, "data": base64.b64encode(content).decode()}


def ask(action, settings=None, **more):
    request = {"action": action, "settings": settings or {}, **more}
    return json.loads(json.dumps(requests.answer(request), allow_nan=False))


def shown(reply):
    """The read-outs and the warnings of a reply's scene."""
    _, readouts, notes, *_ = json.loads(base64.b64decode(reply["scene"]).split(b"\n")[0])["states"][
        0
    ]
    return dict(readouts), notes


def download(format, settings=None, **more):
    return base64.b64decode(ask("download", settings, format=format, **more)["file"]["data"])


def panel(name, **texts):
    bench = PageBench(Settings(texts))
    return getattr(Plotter(bench, bench.curves), name)()


def recording(samples, rate):
    file = io.BytesIO()
    wavfile.write(file, rate, samples)
    return packed("take 1.wav", file.getvalue())
