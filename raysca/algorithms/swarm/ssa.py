"""Mirjalili et al. (2017), Salp swarm algorithm: a bio-inspired optimizer for engineering design problems."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from raysca.core.algorithm import Algorithm, Steps
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class SSA(Algorithm):
    """Salp swarm algorithm (Mirjalili et al. 2017)."""

    population: int | None = 30

    min_population: ClassVar[int] = 2
    stream_key = "SalpSwarm"

    def generation(self, s: Search) -> Steps:
        c1 = 2 * math.exp(-((4 * s.progress) ** 2))
        s.x = s.clip(_move(s.x, s.best.x, s.lower, s.upper, c1, s.rng.random((2, s.size // 2, s.dim))))
        s.fitness = yield s.x


@kernel
def _move(x: Floats, food: Floats, lower: Floats, upper: Floats, c1: float, u: Floats) -> Floats:
    """`u` holds c2 and c3 for the salps that lead. Each of the others follows the new position of the one before."""
    moved = np.empty(x.shape)
    for i in range(u.shape[1]):
        for j in range(x.shape[1]):
            step = c1 * (lower[j] + (upper[j] - lower[j]) * u[0, i, j])
            moved[i, j] = food[j] + (step if u[1, i, j] < 0.5 else -step)  # Eq. 3.1
    for i in range(u.shape[1], x.shape[0]):
        for j in range(x.shape[1]):
            moved[i, j] = (x[i, j] + moved[i - 1, j]) / 2  # Eq. 3.4
    return moved
