"""Gandomi and Alavi (2012), Krill herd: a new bio-inspired optimization algorithm.

It follows the authors' program, with crossover. That program never adds the diffusion that it computes, and its test
for neighbours never passes, so both are off unless `d_max` and `neighbours` are set.
"""

import math
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.fitness import min_max_scaled, reciprocal_weights
from raysca.algorithms.operators.personal_best import PersonalBests
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats, Ints
from raysca.core.jit import inlined, kernel
from raysca.core.search import Best, Search


@dataclass
class KH(Algorithm):
    """Krill herd (Gandomi and Alavi 2012).

    `neighbours` is the most krill within sensing distance that move a member.
    """

    population: int | None = 25
    n_max: float = parameter(0.01, low=0)  # the largest induced speed
    v_f: float = parameter(0.02, low=0)  # the foraging speed
    d_max: float = parameter(0.0, low=0)  # the largest diffusion speed
    neighbours: int = parameter(0, low=0)

    stream_key = "KrillHerd"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        self.personal_best = PersonalBests(s)
        self.food = Best(s.best.x)
        self.motion = np.zeros(s.x.shape)  # induced plus foraging, which have the same inertia
        self.time_step = float((s.upper - s.lower).mean() / 2)

    def generation(self, s: Search) -> Steps:
        centre = s.clip(np.einsum("i,ij->j", reciprocal_weights(s.fitness), s.x))
        fitness = (yield centre[None])[0]
        if fitness <= self.food.fitness:
            self.food = Best(centre, fitness)

        leader = int(self.personal_best.fitness.argmin())  # not s.best, which may be the food
        best = self.personal_best.x[leader]
        p = s.progress
        k = min_max_scaled(np.concatenate((s.fitness, self.personal_best.fitness, (self.food.fitness,))))
        _update_motion(
            self.motion,
            s.x,
            self.personal_best.x,
            leader,
            self.food.x,
            k,
            self.n_max,
            self.v_f,
            p,
            s.rng.random(s.size),
        )
        k = k[: s.size]
        if self.neighbours:
            self._follow_neighbours(s, k)
        motion = self.motion
        if self.d_max:  # the worse a krill, the likelier it is to diffuse
            diffusing = s.rng.random(s.size) < k
            motion = motion + self.d_max * (1 - p) * diffusing[:, None] * (2 * s.rng.random(s.x.shape) - 1)

        x = s.x.copy()
        _cross_and_move(x, self.time_step * motion, k, best, s.lower, s.upper, s.rng.random((s.size, 3 + s.dim)))
        s.x = s.clip(x)
        s.fitness = yield s.x
        self.personal_best.update(s)

    def migrated(self, s: Search, members: Ints) -> None:
        self.personal_best.restart(s, members)
        self.motion[members] = 0

    def _follow_neighbours(self, s: Search, k: Floats) -> None:
        """Better neighbours attract and worse ones repel."""
        for i in range(s.size):
            offsets = s.x - s.x[i]
            distances = np.linalg.norm(offsets, axis=1)
            near = np.flatnonzero((distances > 0) & (distances < distances.mean() / 5))[: self.neighbours]
            self.motion[i] += self.n_max * ((k[i] - k[near]) / distances[near]) @ offsets[near]


@inlined
def _attract(motion: Floats, x: Floats, i: int, target: Floats, strength: float) -> None:
    """Add to the motion of krill i a vector of the given length that points at the target."""
    square = 0.0
    for j in range(len(target)):
        square += (target[j] - x[i, j]) * (target[j] - x[i, j])
    if square > 0 and strength > 0:
        scale = strength / math.sqrt(square)
        for j in range(len(target)):
            motion[i, j] += scale * (target[j] - x[i, j])


@kernel
def _update_motion(
    motion: Floats,
    x: Floats,
    own: Floats,
    leader: int,
    food: Floats,
    k: Floats,
    n_max: float,
    v_f: float,
    p: float,
    u: Floats,
) -> None:
    """Turn each krill towards the best point, the food and its own best, by how much better those are.

    `k` has the scaled fitness of the krill, their own bests and the food. It is rescaled in place, so that the best
    point has 0 and the worst krill 1.
    """
    size = len(x)
    lowest = highest = k[size + leader]
    for i in range(size):
        highest = max(highest, k[i])
    for i in range(len(k)):
        k[i] = (k[i] - lowest) / (highest - lowest) if highest > lowest else 0.0
    for i in range(size):
        for j in range(x.shape[1]):
            motion[i, j] *= 0.9 - 0.8 * p
        _attract(motion, x, i, own[leader], n_max * 2 * (1 + p * u[i]) * k[i])
        _attract(motion, x, i, food, v_f * 2 * (1 - p) * (k[i] - k[2 * size]))
        _attract(motion, x, i, own[i], v_f * (k[i] - k[size + i]))


@kernel
def _cross_and_move(x: Floats, step: Floats, k: Floats, best: Floats, lower: Floats, upper: Floats, u: Floats) -> None:
    """In place, so a mate may have moved already. What leaves the box lands between that bound and the best point.

    A row of `u` has the mate, a number for each of the two bounds, and a crossover number per coordinate.
    """
    for i in range(x.shape[0]):
        mate = int(u[i, 0] * len(x))
        for j in range(x.shape[1]):
            source = i if u[i, 3 + j] < 0.8 + 0.2 * k[i] else mate
            value = x[source, j] + step[i, j]
            if value < lower[j]:
                value = best[j] + u[i, 1] * (lower[j] - best[j])
            elif value > upper[j]:
                value = best[j] + u[i, 2] * (upper[j] - best[j])
            x[i, j] = value
