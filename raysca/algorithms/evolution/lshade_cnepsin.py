"""Awad, Ali and Suganthan (2017), Ensemble sinusoidal differential covariance matrix adaptation with Euclidean
neighborhood for solving CEC2017 benchmark problems.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.evolution._lshade_base import MAX_MEMORY, LSHADEBase
from raysca.algorithms.operators.covariance import check_covariance_size
from raysca.algorithms.operators.differential import crossover_mask, current_to_pbest_bin, repaired
from raysca.algorithms.operators.success_history import lehmer_mean, positive_cauchy
from raysca.core.algorithm import Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.search import Search

_FREQUENCY = 0.5
_DECREASING, _INCREASING = range(2)  # the two sine waves that give F, by how their amplitude changes


@dataclass
class LSHADECnEpSin(LSHADEBase):
    """LSHADE-cnEpSin: L-SHADE with sinusoidal F and crossover along learnt axes (Awad et al. 2017)."""

    rotation: float = parameter(0.4, low=0, high=1)  # the chance that a generation crosses along the learnt axes
    neighbourhood: float = parameter(0.5, low=0, high=1)  # the share of the members that they are learnt from
    learning_period: int = parameter(20, low=1, high=MAX_MEMORY)  # generations over which successes are counted

    stream_key = "LShadeCnEpSin"

    def population_size(self, dim: int) -> int:
        check_covariance_size(1, dim)
        return super().population_size(dim)

    def start(self, s: Search) -> Steps:
        self.frequencies = np.full(self.memory, _FREQUENCY)
        # Per wave and recent generation. The unused wave is credited with one success in two trials.
        self.successes = [deque[int](maxlen=self.learning_period) for _ in (_DECREASING, _INCREASING)]
        self.attempts = [deque[int](maxlen=self.learning_period) for _ in (_DECREASING, _INCREASING)]
        yield from super().start(s)

    def generation(self, s: Search) -> Steps:
        slots, f, cr = self.history.draw(s.rng, s.size)
        sinusoidal = s.progress <= 0.5
        if sinusoidal:
            g = s.generations + 1
            elapsed = self._share_of_generations(s)
            wave = self._choose_wave(s)
            frequencies = positive_cauchy(s.rng, self.frequencies[slots])
            if wave == _DECREASING:
                f = np.full(s.size, (math.sin(2 * math.pi * _FREQUENCY * g + math.pi) * (1 - elapsed) + 1) / 2)
            else:
                f = (np.sin(2 * math.pi * g * frequencies) * elapsed + 1) / 2

        if s.rng.random() < self.rotation:
            axes = self._principal_axes(s)
            steps = current_to_pbest_bin(s, self.archive.x, self.p, f, np.ones(s.size)) - s.x
            crossed = steps @ axes * crossover_mask(s, cr)  # in the coordinates of the axes
            trials = repaired(s, s.x + crossed @ axes.T)
        else:
            trials = current_to_pbest_bin(s, self.archive.x, self.p, f, cr)
        fitness = yield trials
        gains = self.archive.select(s, trials, fitness)

        slot = self.history.slot
        succeeded = self.update_history(f, cr, gains, terminal_stays=True)
        if sinusoidal:
            if succeeded:
                self.frequencies[slot] = lehmer_mean(frequencies, gains)
            for each in (_DECREASING, _INCREASING):
                self.successes[each].append(int(np.count_nonzero(gains > 0)) if each == wave else 1)
                self.attempts[each].append(s.size if each == wave else 2)
        self.shrink(s)

    def _share_of_generations(self, s: Search) -> float:
        """g / G_max, which follows from the linear shrinking. The authors tabulate G_max for four dimensions."""
        if self.first_size == self.last_size:
            return s.progress
        return math.log(self.first_size / self.planned_size(s)) / math.log(self.first_size / self.last_size)

    def _choose_wave(self, s: Search) -> int:
        """Either at random while learning, and then the one with the higher success rate."""
        if s.generations < self.learning_period:
            return _DECREASING if s.rng.random() < 0.5 else _INCREASING
        return _DECREASING if self._success_rate(_DECREASING) > self._success_rate(_INCREASING) else _INCREASING

    def _success_rate(self, wave: int) -> float:
        return sum(self.successes[wave]) / sum(self.attempts[wave])

    def _principal_axes(self, s: Search) -> Floats:
        """As columns, the principal axes of the members nearest to the best."""
        offsets = s.x - s.x[s.fitness.argmin()]
        offsets /= np.abs(offsets).max() or 1.0  # or their squares could overflow
        nearest = np.einsum("ij,ij->i", offsets, offsets).argsort(kind="stable")
        neighbours = offsets.take(nearest[: max(2, int(self.neighbourhood * s.size + 0.5))], axis=0)
        neighbours -= neighbours.sum(axis=0) / len(neighbours)
        return np.linalg.eigh(neighbours.T @ neighbours)[1]
