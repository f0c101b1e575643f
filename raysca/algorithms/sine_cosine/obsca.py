"""Abd Elaziz, Oliva and Xiong (2017), An improved opposition-based sine cosine algorithm for global optimization."""

from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.elitist_selection import fittest
from raysca.algorithms.operators.sine_cosine import sine_cosine_move
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.search import Search


@dataclass
class OBSCA(Algorithm):
    """Opposition-based SCA (Abd Elaziz et al. 2017)."""

    population: int | None = 30
    a: float = parameter(2.0, low=0)  # the amplitude r1 falls from a to 0

    stream_key = "OppositionBased"

    def start(self, s: Search) -> Steps:
        yield from _select_with_opposites(s, s.x)

    def generation(self, s: Search) -> Steps:
        yield from _select_with_opposites(s, sine_cosine_move(s.rng, s.x, s.best.x, self.a * (1 - s.progress)))


def _select_with_opposites(s: Search, points: Floats) -> Steps:
    """The better half of these points and their opposites become the members."""
    both = s.clip(np.concatenate((points, s.lower + s.upper - points)))
    fitness = yield both
    s.x, s.fitness = fittest(both[: s.size], fitness[: s.size], both[s.size :], fitness[s.size :])
