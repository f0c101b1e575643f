"""A textbook real-coded genetic algorithm, with the rates that Shang et al. (2022) give theirs.

They name no operators. These are binary tournaments, one-point crossover, uniform mutation and one elite member.
"""

from dataclasses import dataclass

import numpy as np

from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search


@dataclass
class GA(Algorithm):
    """Real-coded genetic algorithm with tournaments and one elite member."""

    population: int | None = 50
    crossover: float = parameter(0.6, low=0, high=1)  # the chance per pair of parents
    mutation: float = parameter(0.05, low=0, high=1)  # the chance per coordinate

    min_population = 2
    stream_key = "Genetic"

    def generation(self, s: Search) -> Steps:
        pairs = (s.size + 1) // 2
        first, second = (s.rng.random((2, 2, pairs)) * s.size).astype(np.int64)
        winners = np.where(s.fitness[first] <= s.fitness[second], first, second)
        parents = s.x.take(winners, axis=0)  # shape (2, pairs, dim)

        mating, place = s.rng.random((2, pairs, 1))
        cuts = np.where(mating < self.crossover, 1 + np.floor(place * (s.dim - 1)), s.dim)  # a cut at dim copies
        children = np.where(np.arange(s.dim) < cuts, parents, parents[::-1])
        children = children.reshape(-1, s.dim)[: s.size]
        children = np.where(s.rng.random(children.shape) < self.mutation, s.uniform(s.size), children)
        fitness = yield children

        elite, worst = s.fitness.argmin(), fitness.argmax()
        children[worst], fitness[worst] = s.x[elite], s.fitness[elite]
        s.x, s.fitness = children, fitness
