"""Hashim et al. (2021), Archimedes optimization algorithm: a new metaheuristic algorithm for solving optimization
problems.

It follows the authors' program, in its thresholds, its random factor on the acceleration and its greedy selection.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from raysca.algorithms.operators.fitness import min_max_scaled
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search

# Values of the transfer operator.
_EXPLORE_BELOW = 0.4
_COLLIDE_BELOW = 0.45


@dataclass
class ArchimedesAOA(Algorithm):
    """Archimedes optimisation algorithm (Hashim et al. 2021).

    Accelerations are scaled to run from `l` to `l + u`. `force` chooses between two versions of the program:
    density * volume * acceleration, or density + volume * acceleration. The program sends a point that exceeds any
    upper bound to the upper corner of the box; `overshoot=clip` moves only the coordinates at fault.
    """

    population: int | None = 30
    c1: float = parameter(2.0, low=0)  # scales the exploring step, Eq. 13
    c2: float = parameter(6.0, low=0)  # scales the exploiting step, Eq. 14
    c3: float = parameter(1.0, low=0)  # T of Eq. 14 is c3 times the transfer operator, at most 1
    c4: float = parameter(2.0, low=0)  # shifts the chance of each direction, Eq. 15
    u: float = parameter(0.9, low=0)
    l: float = parameter(0.1, low=0)  # noqa: E741
    force: Literal["product", "sum"] = "product"
    overshoot: Literal["corner", "clip"] = "corner"

    stream_key = "Archimedes"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        # Density, volume and acceleration of each object and coordinate, Eqs. 5 and 6.
        density, volume = 1 - s.rng.random((2, *s.x.shape))  # never 0, since they divide
        self.traits = np.stack((density, volume, s.uniform(s.size)))
        self._update_best(s)

    def generation(self, s: Search) -> Steps:
        if s.fitness.min() < self.best_fitness:
            self._update_best(s)
        transfer = math.exp(s.progress - 1)  # Eq. 8
        d = math.exp(1 - s.progress) - s.progress  # Eq. 9
        colliding = transfer < _COLLIDE_BELOW
        product = self.force == "product"
        raw = _raw_accelerations(
            self.traits, self.best_traits, colliding, product, s.rng.random(), s.rng.random((2, s.size))
        )
        acceleration = self.l + self.u * min_max_scaled(raw.ravel()).reshape(raw.shape)  # Eq. 12
        self.traits[2] = acceleration

        u = s.rng.random((2, *s.x.shape))
        if transfer < _EXPLORE_BELOW:
            others = s.x[(u[1] * s.size).astype(np.int64), np.arange(s.dim)]
            trials = s.x + self.c1 * d * u[0] * acceleration * (others - s.x)  # Eq. 13
        else:
            trials = _exploitation_trials(
                s.x, s.best.x, acceleration, self.c2 * d, min(self.c3 * transfer, 1.0), self.c4, u
            )
        if self.overshoot == "corner":
            overshooting, _ = (trials > s.upper).nonzero()
            trials[overshooting] = s.upper
        trials = s.clip(trials)
        fitness = yield trials
        s.keep_better(trials, fitness)

    def _update_best(self, s: Search) -> None:
        best = s.fitness.argmin()
        self.best_fitness: float = s.fitness[best]
        self.best_traits: Floats = self.traits[:, best].copy()


@kernel
def _raw_accelerations(traits: Floats, best: Floats, colliding: bool, product: bool, r: float, u: Floats) -> Floats:
    """Move densities and volumes towards the best's, in place, and return the accelerations before scaling."""
    _, size, dim = traits.shape
    raw = np.empty((size, dim))
    for i in range(size):
        other = int(u[0, i] * size)
        noise = 1 - u[1, i]
        for j in range(dim):
            for trait in range(2):
                traits[trait, i, j] += r * (best[trait, j] - traits[trait, i, j])  # Eq. 7
            if colliding:  # Eq. 10
                density, thrust = traits[0, other, j], traits[1, other, j] * traits[2, other, j]
            else:  # Eq. 11
                density, thrust = best[0, j], best[1, j] * best[2, j]
            force = density * thrust * noise if product else (density + thrust) / noise
            raw[i, j] = force / (traits[0, i, j] * traits[1, i, j])
    return raw


@kernel
def _exploitation_trials(
    x: Floats, best: Floats, acceleration: Floats, scale: float, t: float, c4: float, u: Floats
) -> Floats:
    trials = np.empty(x.shape)
    for i in range(x.shape[0]):
        for j in range(x.shape[1]):
            flag = 1.0 if 2 * u[1, i, j] - c4 < 0.5 else -1.0  # Eq. 15
            trials[i, j] = best[j] + flag * scale * u[0, i, j] * acceleration[i, j] * (t * best[j] - x[i, j])  # Eq. 14
    return trials
