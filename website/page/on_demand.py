"""What a reader's browser fetches only when code first needs it: SciPy, matplotlib, recordings.

Python cannot wait for a download there. So the request is broken off, and made again once the
files have arrived.
"""

PARTS = {"mpl_toolkits": "matplotlib", "pylab": "matplotlib"}

absent: set[str] = set()  # packages and file names, as the worker lists them
wanted: set[str] = set()  # those asked for, which no `except` can hide


class Absent(BaseException):
    """Breaks off a request. Code that makes do without an import does not catch it."""


def require(name: str) -> None:
    """Go on only if this package or file is here."""
    if name in absent:
        wanted.add(name)
        raise Absent(name)


def find_spec(name: str, path: object, target: object = None) -> None:
    """On ``sys.meta_path``, this module sees each import before it can fail."""
    require(PARTS.get(name, name))
