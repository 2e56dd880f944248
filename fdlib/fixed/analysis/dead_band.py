"""How far rounding can hold an output from its right value (section 8.2.4).

Under a constant input the rounding errors are not noise. They stand still or repeat, and a loop
multiplies them by its gain at that one frequency. The gains give a ceiling, which is often far too
high, so the size itself is found by running the integers.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...arguments import Complexes, Floats
from ..integer.simulation import Simulation, held, restart
from ..network import pulses
from ..network.graph import INPUT
from ..network.transfer import Transfer
from .model import Modelled

TRIALS = 120
WORK = 1_200_000  # products, after which only the first few trials are still made
LIFETIMES = 10  # time constants of the slowest pole, after which a transient is gone


def ceiling(realization: Modelled) -> float:
    """About the most that a stable structure could be off, if all its roundings conspired."""
    transfer, _ = realization.model.spectrum
    total = bias = 0.0
    for name, (middle, spread) in realization.model.errors.items():
        path = transfer.from_nodes[name]
        total += spread * np.abs(path).max()
        bias += middle * path[0].real  # the grid starts close enough to 0
    return float(total + abs(bias))


def measure(realization: Modelled) -> float:
    """The greatest lasting error, in steps, over trials that each end in a constant input."""
    search = _Search(realization)
    worst = 0.0
    for count, (constant, offset) in enumerate(search.starts()):
        worst = max(worst, search.lasting_error(constant, offset))
        if count >= 5 and search.work > WORK:
            break
    return worst


class _Search:
    """Trials that start a little way from the steady state for some constant input.

    A state is a vector, with an entry for each of the graph's `slots`.
    """

    def __init__(self, realization: Modelled) -> None:
        self.model = model = realization.model
        self.graph, self.ceiling = model.wiring, ceiling(realization)
        self.running, self.slots = Simulation(realization), self.graph.slots()
        self.halves = 2.0 ** np.array([model.widths[name] - 1 for name, _ in self.slots])
        self.products = sum(len(node.terms) + 1 for node in model.nodes)
        self.work = 0
        poles = model.poles[model.poles.imag >= 0]
        slowest = poles[np.argsort(-np.abs(poles), kind="stable")[:4]]
        radius = np.abs(slowest).max(initial=0.0)
        self.settling = len(self.slots) + math.ceil(LIFETIMES / (1 - radius))
        self.tones = Transfer(self.graph, np.append(0, np.abs(np.angle(slowest)) / (2 * np.pi)))
        self.level = self.tones.response[0].real
        self.steady = self._states(self.tones)
        self.unit = self.steady[0].real

    def _states(self, transfer: Transfer) -> Complexes:
        """The state that a unit tone leaves in exact arithmetic, in a row for each frequency."""
        past = [transfer.to_nodes[name] * transfer.unit_delay**age for name, age in self.slots]
        return np.reshape(past, (len(past), len(transfer.f))).T

    def _edge(self, side: int) -> Floats:
        """The offset of the state if every rounding stood at the end of its range for ever."""
        pushes = {
            name: middle + side * math.copysign(spread, self.tones.from_nodes[name][0].real)
            for name, (middle, spread) in self.model.errors.items()
        }
        offset = self._states(Transfer(self.graph.fed(pushes), np.zeros(1)))[0].real
        return offset * [name != INPUT for name, _ in self.slots]

    def starts(self) -> Iterator[tuple[int, Floats]]:
        """Constants and offsets: the edge of the band, or a step or tone that has just ended.

        The frequencies at which rounding errors have the most gain are tried most often.
        The signals stay within half of every word, since overflow is another matter.
        """
        rng = np.random.default_rng(0)
        to_nodes, widths = self.tones.to_nodes, self.model.widths
        loads = [np.abs(to_nodes[name]) / 2.0 ** (bits - 1) for name, bits in widths.items()]
        room = 0.25 / np.max(loads, axis=0)
        # The end of a tone reaches the output even where the tone itself does not.
        peak = np.abs(self.model.spectrum[0].response).max()
        gains = np.maximum(np.abs(self.tones.response), peak / 4)
        enough = np.minimum(2 * self.ceiling / (gains + 1e-300), room)
        edges = self._edge(1), self._edge(-1)
        danger = sum(np.abs(self.tones.from_nodes[name]) for name in self.model.errors)
        odds = (danger + np.full(len(gains), 1e-9)) ** 2
        for turn in range(TRIALS):
            constant = round(rng.uniform(-1, 1) * (room[0], enough[0], 0)[turn % 3])
            k = rng.choice(len(odds), p=odds / odds.sum()) if turn >= 2 * len(odds) else turn // 2
            if turn < 2 or (k == 0 and rng.random() < 0.5):
                share = rng.uniform(0.8, 1.1) if turn >= 2 else 1
                yield constant, share * edges[turn % 2]
            else:
                amplitude = enough[k] * 10 ** -(rng.random() ** 2) * np.exp(7j * rng.random())
                yield constant, (amplitude * self.steady[k]).real

    def lasting_error(self, constant: int, offset: Floats) -> float:
        """Run until the state repeats or the transient is gone, and see how wrong the output is."""
        state = np.clip(np.round(constant * self.unit + offset), -self.halves, self.halves - 1)
        running, done = self.running, 0
        restart(running, state.astype(np.int64))
        longest = max(min(self.settling, WORK // (4 * self.products)), 128)
        while True:
            count = min(max(64, done // 2), max(longest - done, longest // 4))
            overflows = running.overflows
            output, period = held(running, constant, count)
            done += count
            self.work += count * self.products
            if period or done >= longest:
                break
        if not period and self.graph.length:  # a finite memory need only be flushed
            output, period = running.run(np.full(self.settling + 64, constant)), 64
        if running.overflows > overflows:
            return 0.0
        errors = output - constant * self.level
        if period:
            return float(np.abs(errors[-period:]).max())
        # The linear filter may not have arrived either, and its share is no error.
        at = int(np.abs(errors).argmax())
        start, (a, _, c, _) = state - constant * self.unit, pulses.state_space(self.graph)
        with np.errstate(all="ignore"):
            transient = abs(c @ np.linalg.matrix_power(a, done - count + at) @ start)
        if done >= self.settling:  # then a large figure is only the error of the matrix power
            transient = np.fmin(transient, abs(errors[at]) / 2)
        return float(np.fmax(abs(errors[at]) - transient, 0))
