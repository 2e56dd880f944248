"""Write the student notebooks, or the key for some seeds."""

import argparse
from pathlib import Path

from fdlib.files import storage

from . import key, students


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m teaching", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    handout = commands.add_parser("students", help="write the chapters without their solutions")
    handout.add_argument("folder", type=Path, nargs="?", default=Path("_build/students"))
    answers = commands.add_parser("key", help="write the answers to the problems")
    answers.add_argument("seeds", nargs="+", help="student numbers; spaces or commas between")
    answers.add_argument("--chapter", type=int, choices=range(1, 10), action="append")
    answers.add_argument("--output", type=Path, default=Path("_build/key.md"))
    options = parser.parse_args()
    try:
        if options.command == "students":
            print(f"Wrote {len(students.write(options.folder))} notebooks into {options.folder}")
        else:
            seeds = [seed for word in options.seeds for seed in word.split(",") if seed.strip()]
            content = key.text(seeds, options.chapter or range(1, 10))
            options.output.parent.mkdir(parents=True, exist_ok=True)
            storage.write(options.output, content.encode())
            print(f"Wrote the key for {len(seeds)} seeds to {options.output}")
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
