"""Every public function and method, with one argument at a time spoiled or respelled.

The sound call to start from is the one in its docstring, so a new function is covered unasked.
"""

import contextlib
import copy
import dataclasses
import doctest
import inspect
import io
import sys
import warnings
from collections.abc import Iterator, Mapping

import numpy as np
import pytest

import fdlib
from fdlib import Band, DesignError, DesignWarning

PACKAGES = [fdlib, fdlib.fir, fdlib.iir, fdlib.fixed, fdlib.export, fdlib.tms32010]
NEVER_VALID = [np.nan, np.inf, -np.inf, [np.nan, 1.0], object()]
SELDOM_VALID = [[], "", "nonsense", None, 0, -1, 10**12, 1e300, 1e-300, 1j, [[1, 2], [3]], 3000.0]
FREE_TEXT = {"name", "source", "node", "output", "folder"}  # where letter case matters


def public_callables():
    found = {}
    for package in PACKAGES:
        for name in package.__all__:
            value = getattr(package, name)
            if inspect.isfunction(value):
                found[f"{package.__name__}.{name}"] = value, value.__doc__
            elif inspect.isclass(value) and not issubclass(value, Exception):
                for member in vars(value):
                    method = getattr(value, member, None)
                    method = getattr(method, "__func__", method)
                    if inspect.isfunction(method) and not member.startswith("_"):
                        found[f"{package.__name__}.{name}.{member}"] = method, method.__doc__
    return found


def documented_call(function, docstring):
    """The arguments with which the docstring's example first calls the function."""
    calls, function = [], inspect.unwrap(function)

    def watch(frame, event, _):
        if event == "call" and frame.f_code is function.__code__ and not calls:
            calls.append(dict(frame.f_locals))
            if "self" in calls[0]:  # as it was before the call, since a method may keep state
                calls[0]["self"] = copy.deepcopy(calls[0]["self"])

    names = dict(vars(sys.modules[function.__module__]))
    sys.setprofile(watch)
    try:
        for example in doctest.DocTestParser().get_examples(docstring):
            if not calls and example.exc_msg is None:
                with contextlib.redirect_stdout(io.StringIO()):
                    exec(example.source, names)
    finally:
        sys.setprofile(None)
    assert calls, "the docstring's example never calls it"
    call = {}
    for name, parameter in inspect.signature(function).parameters.items():
        call |= (
            calls[0][name] if parameter.kind is parameter.VAR_KEYWORD else {name: calls[0][name]}
        )
    return call


def holds_nan(value):
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return any(map(holds_nan, value))
    return isinstance(value, float | complex | np.ndarray) and bool(np.any(value != value))


def contents(value):
    """Everything that a result holds, as plain data that compares by value."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    if hasattr(value, "savefig"):
        return [line.get_xydata().tobytes() for axes in value.axes for line in axes.lines]
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif type(value).__module__.startswith("fdlib") and not isinstance(value, tuple):
        value = vars(value)
    if isinstance(value, Mapping):
        return {key: contents(item) for key, item in value.items()}
    if isinstance(value, list | tuple | Iterator):
        return [contents(item) for item in value]
    return value.__code__ if inspect.isfunction(value) else value


def masked(value):
    """Numbers with the last one masked, or None if the value is not made of numbers."""
    with contextlib.suppress(ValueError):
        array = np.ma.array(value, copy=True)
        if array.dtype.kind in "iufc" and array.size:
            array[(-1,) * array.ndim] = np.ma.masked
            return array
    return None


def respelled(name, value):
    if isinstance(value, str) and name not in FREE_TEXT:
        return value.upper()
    if isinstance(value, np.ndarray):
        return value.tolist()
    if type(value) in (list, tuple):
        return tuple(value) if isinstance(value, list) else list(value)
    return np.int32(value) if type(value) is int and abs(value) < 2**31 else value


@pytest.fixture(params=public_callables().items(), ids=lambda item: item[0])
def documented(request, tmp_path, monkeypatch):
    function, docstring = request.param[1]
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DesignWarning)
        call = documented_call(function, docstring)
        for name, parameter in inspect.signature(function).parameters.items():
            call.setdefault(name, parameter.default)  # the options that are passed on
        yield function, call | ({"folder": tmp_path} if "folder" in call else {})


def test_spoiled_arguments_are_refused_by_name(documented):
    function, call = documented
    faults, parameters = [], set(inspect.signature(function).parameters)
    for name, good in call.items():
        if name in ("self", "cls") or isinstance(good, bool | Iterator):
            continue
        never = [v for v in NEVER_VALID if not (name == "p" and v is np.inf)]  # the minimax norm
        if name == "bands":
            never += [[], [Band(0, 0.3, 1), Band(0.2, 0.4, 0)], [Band(0, 1e6, 1)], [(0, 0.2, 1)]]
        if (hidden := masked(good)) is not None:
            never += [hidden, list(hidden)] if hidden.ndim else [hidden]
        for must_refuse, bad in [(True, v) for v in never] + [(False, v) for v in SELDOM_VALID]:
            try:
                result = function(**call | {name: bad})
            except DesignError as error:
                blamed = set(error.arguments)
                named = blamed.union(*error.remedy.options)
                if not blamed or named - parameters or (must_refuse and name not in blamed):
                    faults.append(f"{name}={bad!r} blames {named}: {error}")
            except Exception as error:
                faults.append(f"{name}={bad!r}: {error!r}")
            else:
                if must_refuse or holds_nan(result):
                    faults.append(f"{name}={bad!r} gave {result!r}")
    assert not faults, "\n".join(faults)


def test_other_spellings_just_work(documented):
    function, call = documented
    expected = function(**copy.deepcopy(call))
    result = function(**{name: respelled(name, value) for name, value in call.items()})
    assert contents(result) == contents(expected)


def test_contents_tell_apart_filters_that_print_alike():
    low, high = fdlib.FIR([1, 2, 1]), fdlib.FIR([-1, 2, -1])
    assert repr(low) == repr(high) and contents(low) != contents(high)
    assert contents(fdlib.fixed.realize(low)) != contents(fdlib.fixed.realize(high))
