"""Run every benchmark, each in a fresh process, and write the results into docs/benchmarks.md."""

import os
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
MARK = "<!-- `make benchmarks` writes everything below this line. -->\n"
TOPICS = {
    "remez": "Parks-McClellan",
    "least_squares": "Least squares and Kaiser",
    "free_phase": "Minimum phase and complex approximation",
    "iir": "Classical IIR",
    "rooms": "Fits to noisy rooms",
    "operations": "Streams, zero phase and combs",
    "fixed_point": "Fixed point",
    "words": "Designing in the word",
    "chips": "Exported C on small processors",
    "files": "Reading files",
    "explorers": "Explorers",
    "lessons": "Opening a lesson on a phone",
    "browser": "Python in the page",
}


def main() -> None:
    packages = ", ".join(f"{p} {version(p)}" for p in ("numpy", "scipy", "pm-remez", "fxpmath"))
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    parts = [f"\nMeasured on {machine}, with Python {platform.python_version()}, {packages}.\n"]
    for module, title in TOPICS.items():
        tables = subprocess.check_output([sys.executable, "-m", f"benchmarks.{module}"], text=True)
        parts.append(f"\n## {title}\n\n{tables.strip()}\n")
        print(parts[-1], flush=True)
    method = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(method + MARK + "".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main()
