"""The package works when it is installed away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PROGRAM = """
import fdlib
from fdlib.book import Slider, check, explore, views

assert "installed" in fdlib.__file__
spec = fdlib.Spec.lowpass(0.1, 0.15, ripple_db=1, attenuation_db=40)

@explore("Gain", method=Slider("Method", ["elliptic", "equiripple"]))
def gain(method):
    return views.decibels(fdlib.design(spec, method), spec=spec)

assert gain.scene(method="equiripple").panels
check("lecture notes", order_estimate=59, beta=4.55)
"""


def run(*command, **options):
    subprocess.run([str(word) for word in command], check=True, **options)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_runs_a_design_and_an_explorer(route, tmp_path):
    source, target = tmp_path / "source", tmp_path / "installed"
    shutil.copytree(ROOT / "fdlib", source / "fdlib", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    files = {path.relative_to(source) for path in source.glob("fdlib/**/*.*")}
    pip, offline = (sys.executable, "-m", "pip", "-q"), ("--no-deps", "--no-build-isolation")
    if route == "wheel":
        run(*pip, "wheel", *offline, "-w", tmp_path, source)
        requirement = next(tmp_path.glob("*.whl"))
    else:
        git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.com")
        for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy", "--no-gpg-sign"]):
            run(*git, *words)
        requirement = f"git+{source.as_uri()}"
    run(*pip, "install", *offline, "--no-compile", "--target", target, requirement)
    assert {path.relative_to(target) for path in target.glob("fdlib/**/*.*")} == files
    environment = os.environ | {"PYTHONPATH": str(target)}
    run(sys.executable, "-c", PROGRAM, cwd=tmp_path, env=environment, stdout=subprocess.DEVNULL)
    if route == "wheel":
        (example,) = re.findall(
            r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S
        )
        cells = json.loads((ROOT / "chapters/02_fir_properties.ipynb").read_text("utf-8"))["cells"]
        chapter = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code")
        for code in (example, chapter):
            run(sys.executable, "-", input=code.encode(), cwd=tmp_path, stdout=subprocess.DEVNULL,
                env=environment | {"MPLBACKEND": "agg"})  # fmt: skip


def test_the_package_is_small_and_holds_nothing_of_the_site():
    files = [p for p in ROOT.glob("fdlib/**/*.*") if "__pycache__" not in p.parts]
    assert {path.suffix for path in files} == {".py", ".toml", ".typed", ".md", ".npy"}
    texts = [path.read_text("utf-8") for path in files if path.suffix != ".npy"]
    assert sum(text.count("\n") for text in texts) < 34_000
