"""Abdullah and Rashid (2019), Fitness dependent optimizer: inspired by the bee swarming reproductive process.

It follows the authors' program, which gives a bee a second trial when its first fails.
"""

import math
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.greedy_selection import Update, setting_for_batches
from raysca.algorithms.operators.levy import levy
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats, Ints
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class FDO(Algorithm):
    """Fitness dependent optimiser (Abdullah and Rashid 2019).

    With `update=immediate` the best bee is found anew before each bee moves, as in the authors' program.
    """

    population: int | None = 30
    weight_factor: float = parameter(0.0, low=0, high=1)  # wf, which Eq. 2 subtracts from the fitness weight
    update: Update = "deferred"

    stream_key = "FitnessDependent"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        self.pace = np.zeros(s.x.shape)
        self.has_pace = np.zeros(s.size, dtype=bool)

    def generation(self, s: Search) -> Steps:
        batch_size = 1 if self.update == "immediate" else s.size
        for bees in np.arange(s.size).reshape(-1, batch_size):
            yield from self._move_bees(s, bees)

    def migrated(self, s: Search, members: Ints) -> None:
        self.has_pace[members] = False

    def one_point_batches(self) -> str | None:
        return setting_for_batches(self.update)

    def _move_bees(self, s: Search, bees: Ints) -> Steps:
        r = _levy_steps(s, (len(bees), s.dim))
        pace, first, second = _paces_and_trials(
            s.x, s.fitness, bees, s.best.x, s.best.fitness, self.weight_factor, self.pace, r
        )
        first = _repair(s, first)
        fitness = yield first
        moved = s.keep_better(first, fitness, bees)

        (failed,) = (~moved).nonzero()
        if len(failed):
            second, retrying = second.take(failed, axis=0), bees[failed]
            (fresh,) = (~self.has_pace[retrying]).nonzero()
            if len(fresh):  # a bee without a last pace takes a Levy step instead
                second[fresh] = s.x[retrying[fresh]] * (1 + _levy_steps(s, (len(fresh), s.dim)))
            second = _repair(s, second)
            fitness = yield second
            moved[failed] = s.keep_better(second, fitness, retrying)
        # The pace of the first trial is remembered, whichever trial succeeded.
        movers = bees[moved]
        self.pace[movers] = pace.compress(moved, axis=0)
        self.has_pace[movers] = True


@kernel
def _paces_and_trials(
    x: Floats,
    fitness: Floats,
    bees: Ints,
    best: Floats,
    best_fitness: float,
    weight_factor: float,
    last: Floats,
    r: Floats,
) -> tuple[Floats, Floats, Floats]:
    """For each bee: its new pace, the trial that takes it, and the trial that takes its `last` pace instead."""
    pace, first, second = np.empty(r.shape), np.empty(r.shape), np.empty(r.shape)
    for k in range(len(bees)):
        i = bees[k]
        # Where the best fitness is 0, the authors' program keeps the weight that it computed last.
        ratio = 1.0 if fitness[i] == best_fitness else best_fitness / fitness[i]
        weight = ratio - weight_factor if math.isfinite(ratio) else 0.0  # Eq. 2
        for j in range(x.shape[1]):
            to_best = best[j] - x[i, j]
            if weight == 1:
                pace[k, j] = x[i, j] * r[k, j]
            elif weight == 0:
                pace[k, j] = to_best * r[k, j]
            else:
                pace[k, j] = to_best * (-weight if r[k, j] < 0 else weight)
            first[k, j] = x[i, j] + pace[k, j]
            second[k, j] = x[i, j] + to_best * weight + last[i, j]
    return pace, first, second


def _levy_steps(s: Search, shape: tuple[int, ...]) -> Floats:
    return 0.01 * levy(s.rng, shape, 1.5)


def _repair(s: Search, points: Floats) -> Floats:
    """A coordinate beyond a bound becomes that bound times a Levy step, which is mostly near 0."""
    clipped = s.clip(points)
    outside = clipped != points
    count = int(np.count_nonzero(outside))
    if count:
        clipped[outside] *= _levy_steps(s, (count,))
        return s.clip(clipped)
    return clipped
