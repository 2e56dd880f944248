"""A program written against a release keeps working: names may be added, and none removed."""

import json
from pathlib import Path

import numpy as np
import pytest

from fdlib import FIR
from tests.released.surface import losses, parameters, surface

RELEASES = {  # by commit
    path.stem: dict(map(json.loads, path.read_text(encoding="utf-8").splitlines()))
    for path in sorted(Path(__file__).parent.glob("*.jsonl"))
}


def keywords(name, but=()):
    return [
        p for p, kind, _ in RELEASES["00489c9"][name] if kind == "KEYWORD_ONLY" and p not in but
    ]


# What each `**options` of the first release accepted. It may go once these are all named.
OPTIONS = {
    "fdlib.fir.remez_differentiator": keywords("fdlib.fir.remez", but=["symmetry"]),
    "fdlib.fir.remez_hilbert": keywords("fdlib.fir.remez", but=["symmetry"]),
    "fdlib.fixed.fewest_bits": keywords("fdlib.fixed.realize", but=["bits"]),
    "fdlib.export.c": keywords("fdlib.fixed.realize"),
    "fdlib.export.tms32010": keywords("fdlib.fixed.realize"),
    "fdlib.book.Panel.but": ["title", *keywords("fdlib.book.Panel")],
    "fdlib.export.cmsis": ["bits", "scaling", "gain", "ordering", "pairing"],
}


def faults(name, then, now):
    if name not in now:
        return ["gone"]
    if then[name] is None:
        return []
    if now[name] is None:
        return ["can no longer be called"]
    found = list(losses(then[name], now[name]))
    if name in OPTIONS and (open_ended := [fault for fault in found if fault.startswith("**")]):
        found.remove(*open_ended)
        found += [f"{p} is gone" for p in OPTIONS[name] if p not in {p for p, *_ in now[name]}]
    if name.endswith(".apply"):  # None is still the last axis, as the next test shows
        found = [fault for fault in found if fault != "axis=-1 has become None"]
    return found


@pytest.mark.parametrize("commit", RELEASES)
def test_every_released_name_and_parameter_is_still_there(commit):
    then, now = RELEASES[commit], surface()
    assert {name: found for name in then if (found := faults(name, then, now))} == {}


def test_apply_still_works_along_the_last_axis():
    x = np.random.default_rng(0).normal(size=(3, 40))
    assert np.array_equal(FIR([1, 2]).apply(x), FIR([1, 2]).apply(x, axis=-1))


@pytest.mark.parametrize(
    ("new", "lost"),
    [
        (lambda a, b=1, *, c=2: 0, []),
        (lambda a=0, b=1, c=2, d=3, *, e=4: 0, []),
        (lambda a, b=1: 0, ["c is gone"]),
        (lambda a, *, b=1, c=2: 0, ["b has become KEYWORD_ONLY"]),
        (lambda a, d=0, b=1, *, c=2: 0, ["b has moved"]),
        (lambda a, b=1, *, c=3: 0, ["c=2 has become 3"]),
        (lambda a, b=1, *, c=2, d: 0, ["d is new and required"]),
    ],
)
def test_additions_pass_and_each_kind_of_loss_is_seen(new, lost):
    assert list(losses(parameters(lambda a, b=1, *, c=2: 0), parameters(new))) == lost


def test_an_array_of_objects_still_holds_filters():
    filters = [FIR([1, 2]), FIR([3, 4])]
    assert np.array(filters, dtype=object).tolist() == filters
