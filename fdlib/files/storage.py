"""Bytes at a path or in an open file: read within a limit, and written whole or not at all."""

import errno
import io
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from ..errors import DesignError, wrong

Place = str | os.PathLike[str] | IO[bytes]
CHUNK = 1 << 20


class UnusableFile(DesignError, OSError):
    """The system's refusal, which a program may catch as either kind of error."""


class MissingFile(UnusableFile, FileNotFoundError):
    """The same, for a file or a folder that is not there."""


@contextmanager
def blamed(argument: str, *settings: str) -> Iterator[None]:
    """Lay any error to `argument`, and to those `settings` that it or its remedy names."""
    try:
        yield
    except DesignError as error:
        named = set(error.arguments).union(*error.remedy.options)
        error.arguments = (argument, *(name for name in settings if name in named))
        raise


def name_of(place: Place) -> str:
    """What a message calls a file."""
    name = place if isinstance(place, str | os.PathLike) else getattr(place, "name", None)
    return Path(name).name if isinstance(name, str | os.PathLike) else "the file"


def require_size(name: str, size: int, limit: int) -> None:
    """Refuse a file of more than `limit` bytes."""
    if size > limit:
        raise DesignError(f"{name} is over the limit of {limit / 1e6:g} MB", arguments="path")


def read(place: Any, limit: int) -> bytes:
    """The contents, of which no more than a megabyte beyond the limit is ever read.

    An open file is read from where it stands, or from its start if it stands at its end, as it
    does once it has been written.
    """
    with _explained("read", place):
        if _is_open(place, "read"):
            return _drained(place, limit)
        with open(place, "rb") as file:
            require_size(name_of(place), os.fstat(file.fileno()).st_size, limit)
            return _drained(file, limit)


def write(place: Any, data: bytes) -> None:
    """Put the data at a path in one step, or all of them into an open file."""
    with _explained("write", place):
        if not _is_open(place, "write"):
            return replace({Path(place): data})
        done = 0
        while done < len(data):
            part = data[done : done + CHUNK]
            taken = place.write(part)  # an unbuffered file may take only some, or None if busy
            if taken is None and not isinstance(place, io.RawIOBase):
                taken = len(part)
            if not taken:
                raise OSError(f"it took only {done} of {len(data)} bytes")
            done += taken
        if hasattr(place, "flush"):
            place.flush()


def replace(contents: Mapping[Path, bytes]) -> None:
    """Write all of these files, or leave every one as it was.

    Each is drafted beside its target before any is moved into place. If there are several, the old
    ones are copied too, so that a move can be undone.
    """
    moves: list[tuple[Path, Path, Path]] = []
    try:
        for path, data in contents.items():
            with _explained("write", path):
                with suppress(FileNotFoundError):
                    path.stat()  # refuses a loop of links
                if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
                    path.write_bytes(data)
                    continue
                target = path.resolve()  # a symbolic link stays a link
                draft = target.with_name(f".{target.name[:40]}.{os.urandom(8).hex()}.new")
                moves.append((target, draft, draft.with_suffix(".old")))
                _draft(target, draft, data)
                if len(contents) > 1 and target.exists():
                    shutil.copy2(target, draft.with_suffix(".old"))
        _move(moves)
    finally:
        for _, draft, old in moves:
            with suppress(OSError):
                draft.unlink(missing_ok=True)
                old.unlink()


def _draft(target: Path, draft: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with open(draft, "xb") as file:
        if target.exists():
            with suppress(OSError, AttributeError):  # where the system lets us
                os.chown(draft, target.stat().st_uid, target.stat().st_gid)
            shutil.copymode(target, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _move(moves: list[tuple[Path, Path, Path]]) -> None:
    """Move each draft onto its target, and take them all back after any failure, or Ctrl-C."""
    try:
        for target, draft, _ in moves:
            with _explained("write", target):
                os.replace(draft, target)
    except BaseException:
        moved = [move for move in moves if len(moves) > 1 and not move[1].exists()]
        moves[:] = [move for move in moves if move not in moved]  # spares a copy that is stranded
        for target, _, old in moved:
            with _explained(f"move {old.name} back to", target):
                os.replace(old, target) if old.exists() else target.unlink()
        raise


def _drained(file: IO[bytes], limit: int) -> bytes:
    data = bytearray(file.read(CHUNK) or b"")
    if not data and hasattr(file, "seekable") and file.seekable():
        file.seek(0)
    while len(data) <= limit and (part := file.read(CHUNK)):
        data += part
    require_size(name_of(file), len(data), limit)
    return bytes(data)


@contextmanager
def _explained(verb: str, place: Place) -> Iterator[None]:
    try:
        yield
    except DesignError:
        raise
    except (OSError, ValueError) as error:  # a file that has been closed raises the second
        kind = MissingFile if isinstance(error, FileNotFoundError) else UnusableFile
        name = repr(os.fspath(place)) if isinstance(place, str | os.PathLike) else name_of(place)
        cause = getattr(error, "strerror", None) or error
        raise kind(f"cannot {verb} {name:.300}: {cause}", arguments="path") from error


def _is_open(place: object, method: str) -> bool:
    """Whether this is a binary file with that method. If not, it must be a file's name."""
    is_name = isinstance(place, str | os.PathLike)
    if is_name and any(mark in str(place) for mark in "\n\0"):
        remedy = "to read text that you hold, pass io.BytesIO(text.encode())"
        raise wrong("path", place, "is not a file's name", remedy)
    if not is_name and (not hasattr(place, method) or hasattr(place, "encoding")):
        fault = "must be a file's name, or a file open in binary mode such as io.BytesIO"
        raise wrong("path", place, fault)
    return not is_name
