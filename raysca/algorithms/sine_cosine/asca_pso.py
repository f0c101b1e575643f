"""Issa et al. (2018), ASCA-PSO: adaptive sine cosine optimization algorithm integrated with particle swarm for
pairwise local sequence alignment.
"""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from raysca.algorithms.operators.sine_cosine import random_cosines
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.errors import InputError
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class ASCAPSO(Algorithm):
    """Adaptive SCA integrated with particle swarm (Issa et al. 2018).

    The first `groups` members are leaders and fly as a particle swarm. Each other member i makes the sine cosine move
    about leader i mod `groups`. `speed_limit` is in the units of the variables. With `velocities="shared"` the leaders
    hand one velocity on from each to the next, a slip of the program in circulation.
    """

    population: int | None = 40
    groups: int = parameter(4, low=1)
    a: float = parameter(2.0, low=0)  # the amplitude r1 falls from a to 0
    w_start: float = parameter(0.9, low=0)  # the inertia goes from w_start to w_end
    w_end: float = parameter(0.2, low=0)
    c1: float = parameter(2.0, low=0)  # cognitive coefficient
    c2: float = parameter(2.0, low=0)  # social coefficient
    speed_limit: float = parameter(6.0, low=0)
    velocities: Literal["own", "shared"] = "own"

    min_population: ClassVar[int] = 8
    stream_key = "TwoLayerSineCosine"

    def __post_init__(self) -> None:
        super().__post_init__()
        most = self.population_size(dim=1) // 2
        if self.groups > most:
            raise InputError(f"groups must be at most half the population, {most}, not {self.groups}.")

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        m = self.groups
        groups = [np.arange(leader, s.size, m) for leader in range(m)]
        fittest = [group[s.fitness[group].argmin()] for group in groups]
        self.own_best, self.own_best_fitness = s.x[fittest], s.fitness[fittest]
        self.follower_best_fitness = np.full(m, np.inf)
        self.velocity = np.zeros((1 if self.velocities == "shared" else m, s.dim))

    def generation(self, s: Search) -> Steps:
        p, m = s.progress, self.groups
        _update_leaders(s.x, s.fitness, self.own_best, self.own_best_fitness, self.follower_best_fitness)
        w = self.w_start + (self.w_end - self.w_start) * p
        u = s.rng.random((2, m, s.dim))
        _pso_move(s.x, self.velocity, self.own_best, s.best.x, w, self.c1, self.c2, self.speed_limit, u)
        shape = (s.size - m, s.dim)
        _sca_move(s.x, s.clip(s.x[:m]), self.a * (1 - p), random_cosines(s.rng, shape), s.rng.random(shape))
        s.x = s.clip(s.x)
        s.fitness = yield s.x


@kernel
def _update_leaders(
    x: Floats, fitness: Floats, own_best: Floats, own_best_fitness: Floats, follower_best: Floats
) -> None:
    """Update each leader's personal best, then move it to a follower that beats it and all its followers so far."""
    for i in range(len(x)):
        group = i % len(follower_best)
        if i == group:
            if fitness[i] < own_best_fitness[i]:
                own_best_fitness[i] = fitness[i]
                for j in range(x.shape[1]):
                    own_best[i, j] = x[i, j]
        elif fitness[i] < follower_best[group]:
            follower_best[group] = fitness[i]
            if fitness[i] < fitness[group]:
                fitness[group] = fitness[i]
                for j in range(x.shape[1]):
                    x[group, j] = x[i, j]


@kernel
def _pso_move(
    x: Floats, v: Floats, own_best: Floats, best: Floats, w: float, c1: float, c2: float, limit: float, u: Floats
) -> None:
    for i in range(len(own_best)):
        row = i % len(v)  # shared velocities have one row
        for j in range(x.shape[1]):
            pull = c1 * u[0, i, j] * (own_best[i, j] - x[i, j]) + c2 * u[1, i, j] * (best[j] - x[i, j])
            v[row, j] = min(max(w * v[row, j] + pull, -limit), limit)
            x[i, j] += v[row, j]


@kernel
def _sca_move(x: Floats, leaders: Floats, r1: float, cosines: Floats, u: Floats) -> None:
    for k in range(len(u)):
        i = len(leaders) + k
        group = k % len(leaders)
        for j in range(x.shape[1]):
            x[i, j] += r1 * cosines[k, j] * abs(2 * u[k, j] * leaders[group, j] - x[i, j])
