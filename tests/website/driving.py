"""Drive the system's Firefox and WebKitGTK by WebDriver's commands.

Playwright works only with its own builds of these, which no package registry has. Firefox takes
the commands itself, over its Marionette protocol, and WebKit's driver takes them over HTTP.
Each browser is given a proxy that serves nothing, for every address but 127.0.0.1.
"""

import contextlib
import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
import time

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
WEBKIT = shutil.which("Xvfb") and shutil.which("WebKitWebDriver")
PATIENCE = 120  # seconds
ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
KEYS = {
    "Backspace": "\ue003", "Tab": "\ue004", "Enter": "\ue006", "Shift": "\ue008",
    "Control": "\ue009", "End": "\ue010", "Home": "\ue011", "ArrowLeft": "\ue012",
    "ArrowUp": "\ue013", "ArrowRight": "\ue014", "Delete": "\ue017",
}  # fmt: skip
# Marionette's name for each command, and its path under a session of WebDriver.
PATHS = {
    "Navigate": "url", "Back": "back", "ExecuteScript": "execute/sync",
    "PerformActions": "actions", "SetWindowRect": "window/rect",
}  # fmt: skip
# WebKitGTK asks where to save in a dialog that WebDriver cannot reach, so there we take the file.
TAKE_DOWNLOAD = """HTMLAnchorElement.prototype.click = async function () {
    window.taken = {[this.download]: await (await fetch(this.href)).text()};
}, null"""


def until(probe, what):
    """Return the first true answer of a function."""
    deadline = time.monotonic() + PATIENCE
    while not (answer := probe()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.1)
    return answer


class Window:
    """A browser's window. Keys and the mouse go through the browser, as a reader's do."""

    def __init__(self, send, downloads):
        self.send, self.downloads = send, downloads
        send("SetWindowRect", width=1280, height=900)

    def open(self, address):
        self.send("Navigate", url=address)

    def read(self, expression, *arguments):
        """The value of JavaScript in which `$` finds one element and `$$` lists all."""
        script = f"""const $ = selector => document.querySelector(selector);
            const $$ = selector => [...document.querySelectorAll(selector)];
            return ({expression});"""
        return self.send("ExecuteScript", script=script, args=arguments)

    def wait(self, expression, *arguments):
        return until(lambda: self.read(expression, *arguments), f"{expression} {arguments}")

    def find(self, selector):
        return self.wait("$(arguments[0])", selector)

    def text(self, selector):
        return self.read("arguments[0].value ?? arguments[0].textContent", self.find(selector))

    def scroll_to(self, selector):
        element = self.find(selector)
        self.read("arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})", element)
        return element

    def click(self, selector, drag=0):
        """Press the mouse on the middle of an element, and let go `drag` pixels to its right."""
        move = {"type": "pointerMove", "origin": self.scroll_to(selector), "x": 0, "y": 0}
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        steps = [move, down, move | {"x": drag}, up] if drag else [move, down, up]
        self.send("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": steps}])

    def download(self, selector, name):
        """Click, and return the text of the file that the page offers."""
        if self.downloads:
            self.click(selector)
            saved = self.downloads / name
            return until(lambda: saved.exists() and saved.read_text(), "the download")
        self.read(TAKE_DOWNLOAD)
        self.click(selector)
        return self.wait("window.taken?.[arguments[0]]", name)

    def press(self, *chords):
        """Press keys in turn, each a character or a name such as "Home" or "Control+a"."""
        steps = []
        for chord in chords:
            keys = [KEYS.get(key, key) for key in (chord.split("+") if chord[1:] else chord)]
            steps += [{"type": "keyDown", "value": key} for key in keys]
            steps += [{"type": "keyUp", "value": key} for key in reversed(keys)]
        self.send("PerformActions", actions=[{"type": "key", "id": "keys", "actions": steps}])


@contextlib.contextmanager
def running(command, home, environment=(), **options):
    """Run a program with a home of its own, and end it with all that it has started."""
    apart = {"PATH": os.environ["PATH"], "HOME": str(home), "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
    with subprocess.Popen(
        command, env=apart | dict(environment), start_new_session=True, **options
    ) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGTERM)


@contextlib.contextmanager
def firefox(home, proxy_port):
    preferences = {
        "marionette.port": 0,  # any that is free, which it writes in the profile
        "browser.download.folderList": 2,
        "browser.download.dir": str(home),
        "browser.download.alwaysOpenPanel": False,
        "network.dns.disabled": True,
        "network.trr.mode": 5,  # nor are names looked up over HTTPS
        "network.proxy.type": 1,
        "network.proxy.allow_bypass": False,
        "network.proxy.failover_direct": False,
    }
    for scheme in ("http", "ssl"):
        preferences[f"network.proxy.{scheme}"] = "127.0.0.1"
        preferences[f"network.proxy.{scheme}_port"] = proxy_port
    lines = [f"user_pref({json.dumps(pair)[1:-1]});\n" for pair in preferences.items()]
    (home / "user.js").write_text("".join(lines))
    command = [FIREFOX, "--headless", "--marionette", "--no-remote", "--profile", home]
    with running(command, home, {"MOZ_CRASHREPORTER_DISABLE": "1"}):
        note = home / "MarionetteActivePort"
        port = int(until(lambda: note.exists() and note.read_text(), "Firefox to start"))
        with socket.create_connection(("127.0.0.1", port), PATIENCE) as line:
            stream = line.makefile("rb")

            def receive():
                """A message is its length, a colon, and JSON."""
                length = b""
                while (digit := stream.read(1)).isdigit():
                    length += digit
                assert length, "Firefox has gone"
                return json.loads(stream.read(int(length)))

            def send(name, **parameters):
                message = json.dumps([0, 0, f"WebDriver:{name}", parameters])
                line.sendall(f"{len(message)}:{message}".encode())
                _, _, error, result = receive()
                assert not error, error
                return result and result.get("value")

            receive()  # its greeting
            send("NewSession")
            yield Window(send, home)


@contextlib.contextmanager
def webkit(home, proxy_port):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]

    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    def post(path, body):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, PATIENCE)) as line:
            line.request("POST", path, json.dumps(body).encode())
            response = line.getresponse()
            value = json.load(response)["value"]
        assert response.status == 200, value
        return value

    screen = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x1000x24"]
    with running(screen, home, stdout=subprocess.PIPE, text=True) as display:
        environment = {"DISPLAY": f":{int(display.stdout.readline())}", "NO_AT_BRIDGE": "1"}
        with running([WEBKIT, "--host=127.0.0.1", f"--port={port}"], home, environment):
            until(listening, "WebKit's driver to start")
            nowhere = f"127.0.0.1:{proxy_port}"
            proxy = {"proxyType": "manual", "httpProxy": nowhere, "sslProxy": nowhere}
            wanted = {"alwaysMatch": {"proxy": proxy | {"noProxy": ["127.0.0.1"]}}}
            session = post("/session", {"capabilities": wanted})["sessionId"]
            yield Window(lambda name, **body: post(f"/session/{session}/{PATHS[name]}", body), None)
