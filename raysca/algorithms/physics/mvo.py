"""Mirjalili, Mirjalili and Hatamlou (2016), Multi-verse optimizer: a nature-inspired algorithm for global
optimization.
"""

import math
from dataclasses import dataclass

import numpy as np

from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class MVO(Algorithm):
    """Multi-verse optimiser (Mirjalili et al. 2016).

    As in the authors' program, universe i has the inflation rate of rank i, and the white hole is the fittest
    universe, on which a roulette wheel of negated positive values always stops.
    """

    population: int | None = 30
    wep_min: float = parameter(0.2, low=0, high=1)  # the wormhole existence probability goes from wep_min to wep_max
    wep_max: float = parameter(1.0, low=0, high=1)
    p: float = parameter(6.0, low=0.01)  # the larger, the sooner the travelling distance rate falls

    stream_key = "MultiVerse"

    def generation(self, s: Search) -> Steps:
        wep = self.wep_min + s.progress * (self.wep_max - self.wep_min)  # Eq. 3.3
        tdr = 1 - s.progress ** (1 / self.p)  # Eq. 3.4
        white_hole = s.x[s.fitness.argmin()]
        rates = _inflation_rates(s.fitness)
        u = s.rng.random((3, s.size, s.dim))
        s.x = s.clip(_exchange(s.x, rates, white_hole, s.best.x, s.lower, s.upper, wep, tdr, u))
        s.fitness = yield s.x


def _inflation_rates(fitness: Floats) -> Floats:
    """The fitness values in rising order, over the Euclidean norm of the finite ones. Infinity stays infinite."""
    rates = np.sort(fitness)
    norm = math.hypot(*rates[rates < math.inf].tolist())
    return rates / norm if norm > 0 else rates


@kernel
def _exchange(
    x: Floats,
    rates: Floats,
    white_hole: Floats,
    best: Floats,
    lower: Floats,
    upper: Floats,
    wep: float,
    tdr: float,
    u: Floats,
) -> Floats:
    """Universe 0 becomes a copy of the white hole.

    `u[0]` decides the exchange and `u[2]` the distance. `u[1]` opens a wormhole if it is below `wep`, and gives the
    direction too: forwards if it is below half of that.
    """
    moved = np.empty(x.shape)
    for i in range(x.shape[0]):
        for j in range(x.shape[1]):
            exchanged = white_hole[j] if (i == 0) | (u[0, i, j] < rates[i]) else x[i, j]  # Eq. 3.1
            travel = math.copysign(tdr, wep / 2 - u[1, i, j]) * ((upper[j] - lower[j]) * u[2, i, j] + lower[j])
            moved[i, j] = best[j] + travel if (i > 0) & (u[1, i, j] < wep) else exchanged  # Eq. 3.2
    return moved
