"""The files that notebooks write during a build: stored scenes, pictures and sounds."""

import hashlib
import os
import re
from pathlib import Path
from typing import Any

from fdlib.book.output import SITE_VARIABLE

ASSET_FOLDER = "_scenes"
ASSET_PREFIX = "fdlib-asset:"  # `link` replaces it with the path from each page

# Source maps, translations and whole icon sets that the theme ships and no page loads.
UNUSED = ("**/*.map", "locales", "vendor/fontawesome/*/[cjw]*s")


def open_folder(app: Any) -> None:
    """Tell the kernels, which inherit our environment, where to write and where our host is."""
    folder = Path(app.outdir, ASSET_FOLDER)
    folder.mkdir(parents=True, exist_ok=True)
    os.environ[SITE_VARIABLE] = str(folder)
    paths = [os.environ.get("PYTHONPATH"), str(Path(__file__).parents[1])]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))


def save(content: bytes, suffix: str) -> str:
    """Store a file for the site under a name made from its content, and return its address."""
    name = hashlib.sha256(content).hexdigest()[:16] + suffix
    Path(os.environ[SITE_VARIABLE], name).write_bytes(content)
    return ASSET_PREFIX + name


def link(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Make each address relative to its page, so that the site works from any folder."""
    if "body" in context:
        relative = "../" * page.count("/") + ASSET_FOLDER + "/"
        context["body"] = context["body"].replace(f'="{ASSET_PREFIX}', f'="{relative}')


def prune(app: Any, error: Exception | None) -> None:
    """Delete what no page refers to."""
    os.environ.pop(SITE_VARIABLE, None)
    if error is not None:
        return
    site = Path(app.outdir)
    pages = "".join(page.read_text(encoding="utf-8") for page in site.rglob("*.html"))
    used = set(re.findall(rf"{ASSET_FOLDER}/(\w+\.\w+)", pages))
    stale = [path for path in (site / ASSET_FOLDER).iterdir() if path.name not in used]
    for pattern in UNUSED:
        for found in (site / "_static").glob(pattern):
            stale += [path for path in (found, *found.rglob("*")) if path.is_file()]
    for path in stale:
        path.unlink(missing_ok=True)
