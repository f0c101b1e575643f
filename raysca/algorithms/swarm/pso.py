"""Eberhart and Kennedy (1995), A new optimizer using particle swarm theory; with a linearly changing inertia."""

from dataclasses import dataclass

import numpy as np

from raysca.algorithms.swarm._velocity_base import VelocityBase
from raysca.core.algorithm import Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class PSO(VelocityBase):
    """Particle swarm optimisation (Eberhart and Kennedy 1995).

    `v_max` limits each coordinate of a velocity, as a share of the width of the box.
    """

    population: int | None = 30
    w_start: float = parameter(0.9, low=0)  # the inertia goes from w_start to w_end
    w_end: float = parameter(0.4, low=0)
    c1: float = parameter(2.0, low=0)  # cognitive coefficient
    c2: float = parameter(2.0, low=0)  # social coefficient
    v_max: float = parameter(0.1, low=0)

    stream_key = "ParticleSwarm"

    def start(self, s: Search) -> Steps:
        self.limit = self.v_max * (s.upper - s.lower)
        yield from self.start_with_velocity(s, np.zeros(s.x.shape))

    def generation(self, s: Search) -> Steps:
        w = self.w_start + (self.w_end - self.w_start) * s.progress
        u = s.rng.random((2, *s.x.shape))
        _update_velocity(self.velocity, s.x, self.personal_best.x, s.best.x, w, self.c1, self.c2, self.limit, u)
        yield from self.move(s)


@kernel
def _update_velocity(
    v: Floats, x: Floats, own_best: Floats, best: Floats, w: float, c1: float, c2: float, limit: Floats, u: Floats
) -> None:
    for i in range(x.shape[0]):
        for j in range(x.shape[1]):
            velocity = (
                w * v[i, j] + c1 * u[0, i, j] * (own_best[i, j] - x[i, j]) + c2 * u[1, i, j] * (best[j] - x[i, j])
            )
            v[i, j] = min(max(velocity, -limit[j]), limit[j])
