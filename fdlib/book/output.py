"""Where output is going: a running notebook, a notebook being saved, or the built site."""

import hashlib
import os
from pathlib import Path
from typing import Any

from IPython.display import display

SITE_VARIABLE = "FDLIB_SITE"  # the Sphinx extension puts the site's asset folder here
STILL_VARIABLE = "FDLIB_STILL"  # when set, explorers show their picture and make no widgets
ASSET_FOLDER = "_scenes"
ASSET_PREFIX = "fdlib-asset:"  # the extension replaces it with the path from each page


def building_site() -> bool:
    """Whether this kernel is running for a book build."""
    return bool(os.environ.get(SITE_VARIABLE))


def wants_widgets() -> bool:
    """Whether someone is there to move a slider."""
    return not building_site() and not os.environ.get(STILL_VARIABLE)


def save_asset(content: bytes, suffix: str) -> str:
    """Store a file for the site under a name made from its content, and return its address."""
    name = hashlib.sha256(content).hexdigest()[:16] + suffix
    Path(os.environ[SITE_VARIABLE], name).write_bytes(content)
    return ASSET_PREFIX + name


def publish(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    """Show one output, given in each of its media types."""
    display(bundle, metadata=metadata or {}, raw=True)
