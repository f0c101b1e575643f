"""Mirjalili (2015), The ant lion optimizer."""

from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.fitness import reciprocal_weights
from raysca.algorithms.operators.random_walk import normalised_walk
from raysca.core.algorithm import Algorithm, Steps
from raysca.core.arrays import Floats, Ints
from raysca.core.jit import kernel
from raysca.core.search import Search

# The traps shrink abruptly after each of these shares of the run.
_STAGES = (0.1, 0.5, 0.75, 0.9, 0.95)


@dataclass
class ALO(Algorithm):
    """Ant lion optimiser (Mirjalili 2015).

    The members are the antlions. As in the author's program, each rank keeps the fitness that it had in the first
    population, both on the roulette wheel and against the ants, so that soon only the elite outlasts a generation.
    """

    population: int | None = 30

    stream_key = "AntLion"

    def start(self, s: Search) -> Steps:
        fitness = yield s.x
        order = fitness.argsort(kind="stable")
        s.x, s.fitness = s.x[order], fitness[order]
        self.first_fitness = s.fitness.copy()
        self.wheel = reciprocal_weights(s.fitness).cumsum()[:-1]

    def generation(self, s: Search) -> Steps:
        p = s.progress
        iterations = s.budget / s.size
        stage = sum(p > share for share in _STAGES)
        ratio = 1 + 10 ** (stage + 1) * p if stage else 1
        chosen = self.wheel.searchsorted(s.rng.random(s.size), side="right")
        sides = s.rng.random((2, 2, s.size))  # the signs of the two bounds of each ant's two walks
        walks = normalised_walk(s.rng, (2, s.size, s.dim), p * iterations, iterations)
        ants = s.clip(_ants(s.x, chosen, s.best.x, s.lower / ratio, s.upper / ratio, sides, walks))  # Eqs. 2.10, 2.11
        fitness = yield ants

        kept = np.concatenate((self.first_fitness, fitness)).argsort(kind="stable")[: s.size]
        s.x = np.concatenate((s.x, ants)).take(kept, axis=0)
        s.fitness = np.concatenate((s.fitness, fitness))[kept]
        s.x[0], s.fitness[0] = s.best.x, s.best.fitness


@kernel
def _ants(x: Floats, chosen: Ints, elite: Floats, lower: Floats, upper: Floats, sides: Floats, walks: Floats) -> Floats:
    """The mean of a walk about the chosen antlion and one about the elite, Eq. 2.13."""
    ants = np.zeros(x.shape)
    for i in range(x.shape[0]):
        for k in range(2):
            antlion = elite if k == 1 else x[chosen[i]]
            low_side, high_side = np.copysign(1.0, sides[0, k, i] - 0.5), np.copysign(1.0, sides[1, k, i] - 0.5)
            for j in range(x.shape[1]):
                low, high = low_side * lower[j], high_side * upper[j]  # Eqs. 2.8 and 2.9
                ants[i, j] += (antlion[j] + low + walks[k, i, j] * (high - low)) / 2  # Eq. 2.7
    return ants
