"""What L-SHADE and its descendants share: a population that shrinks linearly as the budget is spent."""

import math
from dataclasses import dataclass
from typing import ClassVar

from raysca.algorithms.operators.success_history import TERMINAL, Archive, SuccessHistory, lehmer_mean
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.limits import MAX_POPULATION
from raysca.core.search import Search

MAX_ARCHIVE_RATE = 10
MAX_MEMORY = 10_000
_MIN_POPULATION = 4


@dataclass
class LinearReductionBase(Algorithm):
    """Shrinks from `population`, by default `members_per_variable` times the dimension, to `final_population`."""

    population: int | None = None
    final_population: int = parameter(_MIN_POPULATION, low=_MIN_POPULATION, high=MAX_POPULATION)
    memory: int = parameter(5, low=1, high=MAX_MEMORY)  # H, the slots of the success history

    min_population = _MIN_POPULATION
    members_per_variable: ClassVar[int] = 18

    def population_size(self, dim: int) -> int:
        return self.population or self.members_per_variable * dim

    def start(self, s: Search) -> Steps:
        self.first_size, self.last_size = s.size, min(s.size, self.final_population)
        s.fitness = yield s.x

    def planned_size(self, s: Search) -> float:
        return self.first_size + (self.last_size - self.first_size) * s.progress


@dataclass
class LSHADEBase(LinearReductionBase):
    """Adds the history of F and CR, and an archive of `archive_rate` places per member."""

    p: float = parameter(0.11, low=0, high=1)  # x_pbest is drawn from this share of the best members
    archive_rate: float = parameter(1.4, low=0, high=MAX_ARCHIVE_RATE)

    def start(self, s: Search) -> Steps:
        self.history = SuccessHistory(self.memory)
        self.archive = Archive(round(self.archive_rate * s.size), s.dim)
        yield from super().start(s)

    def update_history(self, f: Floats, cr: Floats, gains: Floats, terminal_stays: bool = False) -> bool:
        """Write the means of the successful F and CR to the next slot. Returns whether there were any.

        With `terminal_stays`, a slot whose CR has reached 0 keeps it.
        """
        mean_f = lehmer_mean(f, gains)
        if math.isnan(mean_f):
            return False
        mean_cr = lehmer_mean(cr, gains)
        if mean_cr == 0 or (terminal_stays and self.history.cr[self.history.slot] == TERMINAL):
            mean_cr = TERMINAL
        self.history.write(mean_f, mean_cr)
        return True

    def shrink(self, s: Search) -> None:
        """Drop the worst members, down to the planned size."""
        size = round(self.planned_size(s))
        if size < s.size:
            survivors = s.fitness.argsort(kind="stable")[:size]
            s.x, s.fitness = s.x.take(survivors, axis=0), s.fitness[survivors]
            self.archive.shrink(round(self.archive_rate * size))
