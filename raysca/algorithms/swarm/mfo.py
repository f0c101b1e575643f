"""Mirjalili (2015), Moth-flame optimization algorithm: a novel nature-inspired heuristic paradigm."""

from dataclasses import dataclass

import numpy as np

from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search
from raysca.core.vector_math import cos_turns


@dataclass
class MFO(Algorithm):
    """Moth-flame optimisation (Mirjalili 2015)."""

    population: int | None = 30
    b: float = parameter(1.0, low=0)  # the shape of the logarithmic spiral
    a_start: float = parameter(-1.0, high=1)  # the spiral's t is uniform from a to 1, and a goes from a_start to a_end
    a_end: float = parameter(-2.0, high=1)

    stream_key = "MothFlame"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        self.candidates, self.candidate_fitness = s.x.copy(), s.fitness.copy()

    def generation(self, s: Search) -> Steps:
        order = self.candidate_fitness.argsort(kind="stable")[: s.size]
        flames = self.candidates.take(order, axis=0)
        # As in the author's program, the present moths can become flames only in the next generation.
        self.candidates = np.concatenate((s.x, flames))
        self.candidate_fitness = np.concatenate((s.fitness, self.candidate_fitness[order]))

        flame_count = int(s.size - s.progress * (s.size - 1) + 0.5)  # Eq. 3.14
        a = self.a_start + (self.a_end - self.a_start) * s.progress
        t = 1 + (a - 1) * s.rng.random(s.x.shape)
        s.x = s.clip(_spiral(s.x, flames, flame_count, t, np.exp(self.b * t)))
        s.fitness = yield s.x


@kernel
def _spiral(x: Floats, flames: Floats, flame_count: int, t: Floats, radius: Floats) -> Floats:
    """Eq. 3.12. Moths beyond `flame_count` measure the distance to their own flame, but circle the last counted one."""
    moved = np.empty(x.shape)
    for i in range(x.shape[0]):
        centre = min(i, flame_count - 1)
        for j in range(x.shape[1]):
            moved[i, j] = flames[centre, j] + abs(flames[i, j] - x[i, j]) * radius[i, j] * cos_turns(t[i, j])
    return moved
