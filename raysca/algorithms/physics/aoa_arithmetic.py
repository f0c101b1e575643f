"""Abualigah, Diabat, Mirjalili, Abd Elaziz and Gandomi (2021), The arithmetic optimization algorithm."""

import sys
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.greedy_selection import Update, greedy_selection, setting_for_batches
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search


@dataclass
class ArithmeticAOA(Algorithm):
    """Arithmetic optimisation algorithm (Abualigah et al. 2021).

    `mu` is that of the authors' program. With 0.5, every step is zero in a box that is symmetric about the origin.
    """

    population: int | None = 30
    mu: float = parameter(0.499, low=0, high=1)
    alpha: float = parameter(5.0, low=0.01)  # the larger, the sooner the math optimizer probability falls
    moa_min: float = parameter(0.2, low=0, high=1)  # the chance to multiply or divide goes from moa_min to moa_max
    moa_max: float = parameter(1.0, low=0, high=1)
    update: Update = "immediate"

    stream_key = "Arithmetic"

    def generation(self, s: Search) -> Steps:
        mop = 1 - s.progress ** (1 / self.alpha)
        moa = self.moa_min + s.progress * (self.moa_max - self.moa_min)
        unit = (s.upper - s.lower) * self.mu + s.lower
        u = s.rng.random((2, s.size, s.dim))
        multiplying = u[0] < moa  # or else adding
        inverse = u[1] > 0.5  # divide instead of multiplying, or subtract instead of adding
        factor = np.where(multiplying, np.where(inverse, 1 / (mop + sys.float_info.epsilon), mop) * unit, 1)
        term = np.where(multiplying, 0, np.where(inverse, -mop, mop) * unit)
        yield from greedy_selection(s, lambda rows: s.best.x * factor[rows] + term[rows], self.update)

    def one_point_batches(self) -> str | None:
        return setting_for_batches(self.update)
