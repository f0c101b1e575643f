"""Mohammed and Rashid (2023), FOX: a FOX-inspired optimization algorithm.

It follows the authors' program, where the speed of sound is one number per fox and the walk is normal.
"""

from dataclasses import dataclass

import numpy as np

from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search

_GRAVITY = 9.81
_CHANCE_OF_C2 = 0.18


@dataclass
class FOX(Algorithm):
    """FOX optimiser (Mohammed and Rashid 2023)."""

    population: int | None = 30
    c1: float = parameter(0.18, low=0, high=1)  # scales most jumps
    c2: float = parameter(0.82, low=0, high=1)  # scales the other 18%

    stream_key = "Fox"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        self.shortest_time = 1.0

    def generation(self, s: Search) -> Steps:
        u = s.rng.random((s.size, 2 + s.dim))
        normal = s.rng.standard_normal(s.x.shape)
        x, self.shortest_time = _move(s.best.x, self.c1, self.c2, 2 * (1 - s.progress), self.shortest_time, u, normal)
        s.x = s.clip(x)
        s.fitness = yield s.x


@kernel
def _move(
    best: Floats, c1: float, c2: float, a: float, shortest_time: float, u: Floats, normal: Floats
) -> tuple[Floats, float]:
    """New points, and the shortest mean time so far. A row of `u` has r, p and a time per coordinate."""
    size, dim = normal.shape
    x = np.empty((size, dim))
    for i in range(size):
        if u[i, 0] < 0.5:
            for j in range(dim):
                x[i, j] = best[j] + a * shortest_time * normal[i, j]
            continue
        total = squares = along_best = 0.0
        for j in range(dim):
            time = u[i, 2 + j]
            total += time
            squares += time * time
            along_best += time * best[j]
        speed = along_best / squares  # MATLAB's best / time, which for two rows is a least-squares fit
        mean_time = total / dim
        jump = 0.5 * _GRAVITY * (mean_time / 2) * (mean_time / 2)
        for j in range(dim):
            x[i, j] = 0.5 * speed * u[i, 2 + j] * jump * (c1 if u[i, 1] > _CHANCE_OF_C2 else c2)
        shortest_time = min(shortest_time, mean_time)
    return x, shortest_time
