"""Nematollahi, Rahiminejad and Vahidi (2017), A novel physical based meta-heuristic optimization method known as
lightning attachment procedure optimization.
"""

import math
from dataclasses import dataclass

import numpy as np

from raysca.core.algorithm import Algorithm, Steps
from raysca.core.search import Search


@dataclass
class LAPO(Algorithm):
    """Lightning attachment procedure optimisation (Nematollahi et al. 2017)."""

    population: int | None = 40

    stream_key = "LightningAttachment"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        yield from self._evaluate_mean(s)

    def generation(self, s: Search) -> Steps:
        p = s.progress
        worst = s.fitness.argmax(axis=0, keepdims=True)
        s.keep_better(self.mean, self.mean_fitness, worst)  # the mean from before the last generation's moves
        yield from self._evaluate_mean(s)

        # The downward leader.
        partners = (s.rng.random(s.size) * s.size).astype(np.int64)
        direction = np.where(self.mean_fitness < s.fitness[partners], 1.0, -1.0)[:, None]
        r = s.rng.random((3, s.size, s.dim))
        trials = s.clip(s.x + direction * r[0] * (self.mean - r[1] * s.x.take(partners, axis=0)))
        fitness = yield trials
        s.keep_better(trials, fitness, ties=True)

        # The upward leader.
        step = (1 - p * math.exp(-p)) * (s.x[s.fitness.argmin()] - s.x[s.fitness.argmax()])
        trials = s.clip(s.x + r[2] * step)
        fitness = yield trials
        s.keep_better(trials, fitness, ties=True)

    def _evaluate_mean(self, s: Search) -> Steps:
        self.mean = s.clip(s.x.sum(axis=0, keepdims=True) / s.size)
        self.mean_fitness = yield self.mean
