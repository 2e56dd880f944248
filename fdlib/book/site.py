"""The released name of the Sphinx extension, which is the folder ``website`` of a clone."""

import sys
from pathlib import Path

from .. import moved

_clones = [
    root for root in (Path(__file__).parents[2], Path.cwd()) if (root / "website/host.py").exists()
]
if not _clones:
    raise ModuleNotFoundError(
        "the site is built by the folder website/ of fdlib's repository, which is not installed "
        "with the library; run the build in a clone"
    )
sys.path.append(str(_clones[0]))
moved.become(__name__, "website")
