"""Storn and Price (1997), Differential evolution: a simple and efficient heuristic for global optimization over
continuous spaces.
"""

from dataclasses import dataclass

from raysca.algorithms.operators.differential import rand_1_bin
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search


@dataclass
class DE(Algorithm):
    """Differential evolution, DE/rand/1/bin (Storn and Price 1997)."""

    population: int | None = 100
    f: float = parameter(0.5, low=0, high=2)  # scale factor
    cr: float = parameter(0.9, low=0, high=1)  # crossover rate

    min_population = 4
    stream_key = "DifferentialEvolution"

    def generation(self, s: Search) -> Steps:
        trials = rand_1_bin(s, self.f, self.cr)
        fitness = yield trials
        s.keep_better(trials, fitness, ties=True)
