"""Rao (2016), Jaya: a simple and new optimization algorithm for solving constrained and unconstrained optimization
problems.
"""

from dataclasses import dataclass

import numpy as np

from raysca.core.algorithm import Algorithm, Steps
from raysca.core.search import Search


@dataclass
class Jaya(Algorithm):
    """Jaya (Rao 2016)."""

    population: int | None = 30

    stream_key = "Jaya"

    def generation(self, s: Search) -> Steps:
        best, worst = s.x[s.fitness.argmin()], s.x[s.fitness.argmax()]
        magnitude = np.abs(s.x)
        r = s.rng.random((2, s.size, s.dim))
        trials = s.clip(s.x + r[0] * (best - magnitude) - r[1] * (worst - magnitude))
        fitness = yield trials
        s.keep_better(trials, fitness)
