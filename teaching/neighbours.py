"""Count how often the key's answer for one seed passes for another."""

import argparse
import itertools
from collections.abc import Sequence

from fdlib.book.practice import Task

from .key import problems
from .keys import solver


def interchangeable(name: str, seeds: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of seeds in which the second one's answer to a problem passes for the first."""
    tasks = {seed: Task(name, seed) for seed in seeds}
    answers = {seed: solver(name)(**task.givens) for seed, task in tasks.items()}
    pairs = itertools.permutations(tasks, 2)
    return [(mine, theirs) for mine, theirs in pairs if tasks[mine].grade(*answers[theirs])]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m teaching.neighbours", description=__doc__)
    parser.add_argument("seeds", nargs="+", help="student numbers")
    parser.add_argument("--problem", choices=problems(), action="append")
    options = parser.parse_args()
    count = len(set(options.seeds))
    for name in options.problem or problems():
        try:
            pairs = interchangeable(name, options.seeds)
        except ValueError as error:
            parser.error(str(error))
        listed = "".join(f"; {mine} accepts {theirs}" for mine, theirs in pairs)
        print(f"{name}: {len(pairs)} of {count * (count - 1)}{listed}", flush=True)


if __name__ == "__main__":
    main()
