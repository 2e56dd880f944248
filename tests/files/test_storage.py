"""A failed write loses nothing."""

import io
import os
import shutil
import stat

import pytest

from fdlib import FIR, DesignError, export, load, save, save_sound

OLD, NEW = FIR([0.5, 0.25]), FIR([0.25, 0.5, 0.125], fs=8000)
posix = pytest.mark.skipif(os.name == "nt", reason="needs links, pipes and permission bits")


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fail(monkeypatch, module, name, calls, error):
    """Make some of the calls of a function fail, counting from 0."""
    real, count = getattr(module, name), iter(range(99))

    def failing(*given):
        if next(count) in calls:
            raise error
        return real(*given)

    monkeypatch.setattr(module, name, failing)


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("call", [0, 1])
@pytest.mark.parametrize("step", [(os, "fsync"), (shutil, "copy2"), (os, "replace")])
def test_the_old_pair_survives_a_failure_at_any_step(step, call, error, tmp_path, monkeypatch):
    export.c(OLD).save(tmp_path)
    before = held(tmp_path)
    fail(monkeypatch, *step, [call], error)
    with pytest.raises(DesignError if isinstance(error, OSError) else KeyboardInterrupt):
        export.c(NEW).save(tmp_path)
    assert held(tmp_path) == before
    export.c(NEW).save(tmp_path)
    assert held(tmp_path) == {name: text.encode() for name, text in export.c(NEW).files.items()}


def test_half_of_a_new_pair_is_not_left(tmp_path, monkeypatch):
    fail(monkeypatch, os, "replace", [1], OSError(5, "Input/output error"))
    with pytest.raises(DesignError, match=r"filter\.h") as caught:
        export.c(NEW).save(tmp_path)
    assert not held(tmp_path) and caught.value.arguments == ("folder",)


def test_an_old_file_that_cannot_be_moved_back_is_kept_and_named(tmp_path, monkeypatch):
    export.c(OLD).save(tmp_path)
    fail(monkeypatch, os, "replace", range(1, 99), OSError(30, "Read-only file system"))
    with pytest.raises(DesignError) as caught:
        export.c(NEW).save(tmp_path)
    (kept,) = tmp_path.glob(".*")
    assert kept.name in str(caught.value) and kept.read_text() == export.c(OLD).code


def test_a_folder_in_the_way_of_the_header_spares_the_source(tmp_path):
    (tmp_path / "filter.c").write_text("mine")
    (tmp_path / "filter.h").mkdir()
    with pytest.raises(DesignError, match=r"filter\.h"):
        export.c(NEW).save(tmp_path)
    assert (tmp_path / "filter.c").read_text() == "mine" and len([*tmp_path.iterdir()]) == 2


@posix
def test_a_pair_keeps_its_links_and_permissions(tmp_path):
    real = tmp_path / "real.h"
    real.write_text("old")
    real.chmod(0o600)
    (tmp_path / "filter.h").symlink_to(real)
    export.c(NEW).save(tmp_path)
    assert (tmp_path / "filter.h").is_symlink() and stat.S_IMODE(real.stat().st_mode) == 0o600
    assert real.read_text() == export.c(NEW).files["filter.h"]


@posix
def test_a_pipe_is_written_to_and_a_loop_of_links_is_refused(tmp_path):
    pipe, loop = tmp_path / "pipe", tmp_path / "loop"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        save(pipe, NEW)
        assert load(io.BytesIO(reader.read())) == NEW and pipe.is_fifo()
    loop.symlink_to(loop)
    with pytest.raises(DesignError, match="cannot write"):
        save(loop, NEW)


class Narrow(io.RawIOBase):
    """An unbuffered file that takes seven bytes at a time, until it is full."""

    def __init__(self, room, when_full=0):
        self.data, self.room, self.when_full = b"", room, when_full

    def write(self, data):
        part = data[: min(7, self.room - len(self.data))]
        self.data += part
        return len(part) or self.when_full


@pytest.mark.parametrize(
    "write", [lambda file: save(file, NEW), lambda file: save_sound(file, NEW.taps, fs=8000)]
)
def test_a_short_write_is_finished_or_refused(write):
    write(whole := io.BytesIO())
    write(narrow := Narrow(9999))
    assert narrow.data == whole.getvalue()
    for when_full in (0, None):
        with pytest.raises(DesignError, match="only 30 of"):
            write(Narrow(30, when_full))
    whole.close()
    with pytest.raises(DesignError, match="closed"):
        write(whole)
