"""Mirjalili and Lewis (2016), The whale optimization algorithm."""

import math
from dataclasses import dataclass

from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class WOA(Algorithm):
    """Whale optimisation algorithm (Mirjalili and Lewis 2016)."""

    population: int | None = 30
    a: float = parameter(2.0, low=0)  # the step coefficient falls from a to 0
    b: float = parameter(1.0, low=0)  # the shape of the logarithmic spiral

    stream_key = "Whale"

    def generation(self, s: Search) -> Steps:
        x = s.x.copy()
        _move(x, s.best.x, self.a * (1 - s.progress), self.b, -1 - s.progress, s.rng.random((s.size, 4 + s.dim)))
        s.x = s.clip(x)
        s.fitness = yield s.x


@kernel
def _move(x: Floats, best: Floats, a: float, b: float, l_min: float, u: Floats) -> None:
    """In place, so a partner may have moved already. A row of `u` has r1, r2, l, p and a partner per coordinate."""
    for i in range(x.shape[0]):
        if u[i, 3] < 0.5:
            step, weight = a * (2 * u[i, 0] - 1), 2 * u[i, 1]  # A and C, Eqs. 2.3 and 2.4
            for j in range(x.shape[1]):
                prey = best[j] if abs(step) < 1 else x[int(u[i, 4 + j] * len(x)), j]
                x[i, j] = prey - step * abs(weight * prey - x[i, j])  # Eqs. 2.2 and 2.8
        else:
            turn = 1 + (l_min - 1) * u[i, 2]
            spiral = math.exp(b * turn) * math.cos(2 * math.pi * turn)
            for j in range(x.shape[1]):
                x[i, j] = best[j] + spiral * abs(best[j] - x[i, j])  # Eq. 2.5
