"""Put Python into the site: Pyodide's interpreter, fdlib, and a list of what else to fetch.

NumPy, SciPy and matplotlib come from Pyodide's official distribution, unless a folder holds them:
then they are bundled, and the site needs no network. Either way they must have the hashes in
Pyodide's lock file.
"""

import hashlib
import io
import json
import os
import shutil
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fdlib
from fdlib.book import recordings

from . import bytecode

OFFICIAL = "https://cdn.jsdelivr.net/pyodide/v{version}/full/"
FOLDER_VARIABLE = "FDLIB_RUNTIME"  # a folder, or "none" to bundle nothing
CACHE = ".runtime"
INTERPRETER = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "pyodide-lock.json")
# The worker loads NumPy as it starts, and the others when code imports them. The lock file gives
# no sizes, so the progress bar goes by these, in bytes with their further dependencies.
PACKAGES = {"numpy": 3_060_000, "scipy": 19_600_000, "matplotlib": 9_900_000}
TITLES = {"numpy": "NumPy", "scipy": "SciPy"}
LIBRARY = Path(fdlib.__file__).parent
PAGE = Path(__file__).with_name("page")


def package_files(pyodide: Path) -> dict[str, dict[str, str]]:
    """For each of `PACKAGES`, the name and SHA-256 of each file that it adds to those before."""
    lock = json.loads((pyodide / "pyodide-lock.json").read_text(encoding="utf-8"))["packages"]
    seen: set[str] = set()

    def files(name: str) -> Iterator[tuple[str, str]]:
        if name not in seen:
            seen.add(name)
            yield lock[name]["file_name"], lock[name]["sha256"]
            for needed in lock[name]["depends"]:
                yield from files(needed)

    return {name: dict(files(name)) for name in PACKAGES}


def sha256(content: bytes) -> str:
    """A hash as the lock file writes it."""
    return hashlib.sha256(content).hexdigest()


def chosen_folder(root: Path, configured: str) -> Path | None:
    """The folder to bundle from: the one that the owner names, or else a filled cache."""
    named = os.environ.get(FOLDER_VARIABLE) or configured
    if named:
        return None if named == "none" else root / Path(named).expanduser()
    return root / CACHE if any((root / CACHE).glob("*.whl")) else None


def install(pyodide: Path, folder: Path | None, target: Path) -> None:
    """Fill `target`, and write there the ``runtime.json`` from which the worker starts."""
    version = json.loads((pyodide / "package.json").read_text(encoding="utf-8"))["version"]
    official, packages = OFFICIAL.format(version=version), package_files(pyodide)
    own = {name: (pyodide / name).read_bytes() for name in INTERPRETER}
    own |= bytecode.compiled(pyodide, _library())
    recorded = {path.name: path.read_bytes() for path in sorted(recordings.FOLDER.glob("*.npy"))}
    bundled = {
        name: _verified(folder / name, wanted, official)
        for files in packages.values()
        for name, wanted in files.items()
        if folder
    }
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir(parents=True)
    for name, content in (own | recorded | bundled).items():
        (target / name).write_bytes(content)
    base = "./" if folder else official
    groups: dict[str, Any] = {"python": _group("Python", own)}
    for name, files in packages.items():
        title = TITLES.get(name, name)
        groups[name] = {"title": title, "base": base, "bytes": PACKAGES[name], "files": files}
    place = recordings.FOLDER.relative_to(LIBRARY.parent).as_posix()
    for name, content in recorded.items():
        groups[name] = _group("a recording", {name: content}) | {"folder": place}
    (target / "runtime.json").write_text(json.dumps(groups, indent=1), encoding="utf-8")


def _group(title: str, files: dict[str, bytes]) -> dict[str, Any]:
    """An entry of ``runtime.json`` for files that are part of the site."""
    hashes = {name: sha256(content) for name, content in files.items()}
    return {"title": title, "base": "./", "bytes": sum(map(len, files.values())), "files": hashes}


def _verified(path: Path, wanted: str, official: str) -> bytes:
    remedy = f"Take it from {official}, or set {FOLDER_VARIABLE}=none to bundle nothing."
    if not path.is_file():
        raise RuntimeError(f"The runtime's folder {path.parent} lacks {path.name}. {remedy}")
    content = path.read_bytes()
    if sha256(content) != wanted:
        raise RuntimeError(f"{path} does not have the hash in Pyodide's lock file. {remedy}")
    return content


def sources() -> dict[str, Path]:
    """The files that run in a browser, by their names there: `PAGE`, and fdlib but `notebook`."""
    return {
        f"{place}/{path.relative_to(folder).as_posix()}": path
        for place, folder in (("fdlib", LIBRARY), ("website/page", PAGE))
        for path in sorted([*folder.rglob("*.py"), *folder.rglob("*.toml")])
        if not path.is_relative_to(LIBRARY / "book/notebook")
    }


def _library() -> bytes:
    """The archive of `sources`. The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("website/__init__.py"), "")  # without the extension
        for name, path in sources().items():
            archive.writestr(zipfile.ZipInfo(name), path.read_bytes(), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
