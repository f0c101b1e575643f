"""Hashim et al. (2019), Henry gas solubility optimization: a novel physics-based algorithm.

It follows the authors' program: selection is greedy, a cluster has one solubility, and the worst gases are scattered
without being evaluated.
"""

import math
from dataclasses import dataclass

import numpy as np

from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats, Ints
from raysca.core.jit import kernel
from raysca.core.search import Search

_REFERENCE_TEMPERATURE = 298.15
_EPSILON = 0.05


@dataclass
class HGSO(Algorithm):
    """Henry gas solubility optimisation (Hashim et al. 2019).

    Between `m1` and `m2` of each cluster count as its worst.
    """

    population: int | None = 50
    clusters: int = parameter(5, low=1)
    alpha: float = parameter(1.0, low=0)  # the weight of the step towards the best gas
    beta: float = parameter(1.0, low=0)  # the weight of the step towards the cluster's best
    k: float = parameter(1.0, low=0)  # solubility is k times Henry's constant times the pressure
    m1: float = parameter(0.1, low=0, high=1)
    m2: float = parameter(0.2, low=0, high=1)
    l1: float = parameter(0.005, low=0)  # l1, l2 and l3 bound the first Henry's constants, pressures and C
    l2: float = parameter(100.0, low=0)
    l3: float = parameter(0.01, low=0)

    stream_key = "HenryGasSolubility"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        count = min(self.clusters, s.size)
        self.cluster = np.arange(s.size) * count // s.size
        self.sizes = np.bincount(self.cluster)
        self.first = self.sizes.cumsum() - self.sizes  # each cluster is a range of members that starts here
        self.places_from_last = (self.first + self.sizes - 1)[self.cluster] - np.arange(s.size)
        self.henry, self.pressure, self.c = s.rng.random((3, count)) * [[self.l1], [self.l2], [self.l3]]  # Eq. 7

    def generation(self, s: Search) -> Steps:
        order = np.lexsort((s.fitness, self.cluster))  # by cluster, and within each by fitness
        leaders = s.x.take(order[self.first], axis=0)
        x = self._scatter_worst(s, order) if s.generations else s.x

        henry = self.henry * np.exp(-self.c * (math.exp(s.progress) - 1 / _REFERENCE_TEMPERATURE))  # Eq. 8
        dissolved = (self.k * henry * self.pressure)[:, None] * s.best.x
        u = s.rng.random((s.size, 1 + 2 * s.dim))
        trials = s.clip(_move(x, s.fitness, self.cluster, leaders, dissolved, s.best.fitness, self.alpha, self.beta, u))
        fitness = yield trials
        s.keep_better(trials, fitness)

    def _scatter_worst(self, s: Search, order: Ints) -> Floats:
        """Where each gas sets off from. The worst start at random points, but must still beat their old fitness."""
        counts = self.sizes * (self.m1 + (self.m2 - self.m1) * s.rng.random(len(self.sizes)))  # Eq. 11
        worst = order[self.places_from_last + 0.5 <= counts[self.cluster]]
        x = s.x.copy()
        x[worst] = s.uniform(len(worst))
        return x


@kernel
def _move(
    x: Floats,
    fitness: Floats,
    cluster: Ints,
    leaders: Floats,
    dissolved: Floats,
    best_fitness: float,
    alpha: float,
    beta: float,
    u: Floats,
) -> Floats:
    """Eq. 10. A row of `u` has the direction, then two numbers per coordinate."""
    moved = np.empty(x.shape)
    for i in range(x.shape[0]):
        # Equal values give a ratio of 1 even if both are infinite.
        exponent = -1.0 if fitness[i] == best_fitness else -(best_fitness + _EPSILON) / (fitness[i] + _EPSILON)
        gamma = beta * math.exp(exponent)
        flag = 1.0 if u[i, 0] < 0.5 else -1.0
        c = cluster[i]
        for j in range(x.shape[1]):
            to_leader, to_dissolved = leaders[c, j] - x[i, j], dissolved[c, j] - x[i, j]
            step = u[i, 1 + 2 * j] * gamma * to_leader + u[i, 2 + 2 * j] * alpha * to_dissolved
            moved[i, j] = x[i, j] + flag * step
    return moved
