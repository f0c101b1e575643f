"""Vasconcelos Segundo, Mariani and Coelho (2019), Design of heat exchangers using falcon optimization algorithm.

The equations and their numbers are those of Kareem and Okur, Falcon optimization algorithm for Bayesian network
structure learning. The defaults, but for the population, are those of Shahrouzi and Taghavi (2024), Table 3.
"""

import math
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.swarm._velocity_base import VelocityBase
from raysca.core.algorithm import Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class FOA(VelocityBase):
    """Falcon optimisation algorithm (Vasconcelos Segundo et al. 2019).

    `ap` and `dp` are the awareness and dive probabilities; `cc`, `sc` and `fc` the cognitive, social and following
    constants. The speed limit is `alpha` times the bound that is further from zero.
    """

    population: int | None = 30
    ap: float = parameter(0.1, low=0, high=1)
    dp: float = parameter(0.8, low=0, high=1)
    b: float = parameter(1.0, low=0, high=100)  # the shape of the logarithmic spiral
    alpha: float = parameter(0.1, low=0)
    cc: float = parameter(2.0, low=0)
    sc: float = parameter(2.0, low=0)
    fc: float = parameter(2.0, low=0)

    stream_key = "Falcon"

    def start(self, s: Search) -> Steps:
        self.limit = self.alpha * np.maximum(np.abs(s.lower), np.abs(s.upper))
        yield from self.start_with_velocity(s, self.limit * s.rng.uniform(-1, 1, s.x.shape))

    def generation(self, s: Search) -> Steps:
        choices = s.rng.random((4, s.size))  # per falcon: pAP, pDP, t and the prey
        r = s.rng.random((2, s.size, s.dim))
        constants = (self.ap, self.dp, self.b, self.cc, self.sc, self.fc)
        _update_velocity(
            self.velocity, s.x, s.fitness, self.personal_best.x, s.best.x, self.limit, constants, choices, r
        )
        yield from self.move(s)


@kernel
def _update_velocity(
    v: Floats,
    x: Floats,
    fitness: Floats,
    own_best: Floats,
    best: Floats,
    limit: Floats,
    constants: tuple[float, float, float, float, float, float],
    choices: Floats,
    r: Floats,
) -> None:
    ap, dp, b, cc, sc, fc = constants
    for i in range(x.shape[0]):
        t = 2 * choices[2, i] - 1
        prey = int(choices[3, i] * x.shape[0])
        spiral = math.exp(b * t) * math.cos(2 * math.pi * t)
        for j in range(x.shape[1]):
            cognitive = cc * r[0, i, j] * (own_best[i, j] - x[i, j])
            to_prey = x[prey, j] - x[i, j]
            if choices[0, i] < ap:
                velocity = v[i, j] + cognitive + sc * r[1, i, j] * (best[j] - x[i, j])  # Eq. 7, with random factors
            elif choices[1, i] > dp:
                velocity = abs(to_prey) * spiral  # Eq. 8
            elif fitness[prey] < fitness[i]:
                velocity = v[i, j] + fc * r[1, i, j] * to_prey  # Eq. 9
            else:
                velocity = v[i, j] + cognitive  # Eq. 10
            v[i, j] = min(max(velocity, -limit[j]), limit[j])
