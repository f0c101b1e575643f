"""The three leaders and the encircling move that GWO and ChOA share."""

import math

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search


class Leaders:
    """Three points that persist until a member takes their place. A displaced leader is dropped, not demoted."""

    def __init__(self, s: Search) -> None:
        self.x = np.tile(s.best.x, (3, 1))
        self.fitness = np.full(3, math.inf)

    def update(self, s: Search) -> None:
        _update_leaders(self.x, self.fitness, s.x, s.fitness)


def encircle(s: Search, centres: Floats, prey: Floats, a: float, r_max: Floats, m: float = 1.0) -> Floats:
    """The mean over k of centres[k] - a (2 r1 - 1) |2 r2 prey[k] - m x|. Not clipped.

    r1 and r2 are fresh for each k and coordinate, and uniform from 0 to the two numbers in r_max[k].
    """
    return _encircle(s.x, centres, prey, a, r_max, m, s.rng.random((len(centres), 2, *s.x.shape)))


@kernel
def _update_leaders(leaders: Floats, scores: Floats, x: Floats, fitness: Floats) -> None:
    for i in range(len(x)):
        for rank in range(len(leaders)):
            if fitness[i] < scores[rank]:
                scores[rank] = fitness[i]
                for j in range(x.shape[1]):
                    leaders[rank, j] = x[i, j]
            if fitness[i] == scores[rank]:  # it has just taken this rank, or ties with its holder
                break


@kernel
def _encircle(x: Floats, centres: Floats, prey: Floats, a: float, r_max: Floats, m: float, u: Floats) -> Floats:
    moved = np.empty(x.shape)
    for i in range(x.shape[0]):
        for j in range(x.shape[1]):
            total = 0.0
            for k in range(len(centres)):
                distance = abs(2 * r_max[k, 1] * u[k, 1, i, j] * prey[k, j] - m * x[i, j])
                total += centres[k, j] - a * (2 * r_max[k, 0] * u[k, 0, i, j] - 1) * distance
            moved[i, j] = total / len(centres)
    return moved
