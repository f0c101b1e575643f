"""Faramarzi, Heidarinejad, Mirjalili and Gandomi (2020), Marine predators algorithm: a nature-inspired
metaheuristic.
"""

from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.levy import levy
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.search import Search

_LEVY_SCALE = 0.05
_LEVY_BETA = 1.5


@dataclass
class MPA(Algorithm):
    """Marine predators algorithm (Faramarzi et al. 2020)."""

    population: int | None = 25
    p: float = parameter(0.5, low=0)  # P, which scales every step of the three phases
    fads: float = parameter(0.2, low=0, high=1)  # the chance of the effect of fish aggregating devices

    stream_key = "MarinePredators"

    def generation(self, s: Search) -> Steps:
        cf = (1 - s.progress) ** (2 * s.progress)  # CF, the adaptive step size
        for move in (self._phase_move, self._fads_move):
            trials = s.clip(move(s, cf))
            fitness = yield trials
            s.keep_better(trials, fitness, ties=True)

    def _phase_move(self, s: Search, cf: float) -> Floats:
        if s.progress < 1 / 3:
            return self._from_prey(s, s.x, s.rng.standard_normal(s.x.shape))  # Eq. 12
        if s.progress < 2 / 3:
            first, second = s.x[: s.size // 2], s.x[s.size // 2 :]
            first = self._from_prey(s, first, _levy_steps(s, first))  # Eq. 13
            second = self._from_elite(s, second, s.rng.standard_normal(second.shape), cf)  # Eq. 14
            return np.concatenate((first, second))
        return self._from_elite(s, s.x, _levy_steps(s, s.x), cf)  # Eq. 15

    def _from_prey(self, s: Search, prey: Floats, r: Floats) -> Floats:
        return prey + self.p * s.rng.random(prey.shape) * r * (s.best.x - r * prey)

    def _from_elite(self, s: Search, prey: Floats, r: Floats, cf: float) -> Floats:
        return s.best.x + self.p * cf * r * (r * s.best.x - prey)

    def _fads_move(self, s: Search, cf: float) -> Floats:
        """Eddies and fish aggregating devices, Eq. 16."""
        if s.rng.random() < self.fads:
            return s.x + cf * s.uniform(s.size) * (s.rng.random(s.x.shape) < self.fads)
        r = s.rng.random()
        permutations = s.rng.random((2, s.size)).argsort()
        one, other = s.x.take(permutations, axis=0)
        return s.x + (self.fads * (1 - r) + r) * (one - other)


def _levy_steps(s: Search, prey: Floats) -> Floats:
    return _LEVY_SCALE * levy(s.rng, prey.shape, _LEVY_BETA)
