"""Rashedi, Nezamabadi-Pour and Saryazdi (2009), GSA: a gravitational search algorithm."""

import math
import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from raysca.algorithms.operators.fitness import linear_weights
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats, Ints
from raysca.core.jit import kernel
from raysca.core.search import Search

_FINAL_SHARE = 0.02  # the share of the members that still attract at the end
_EPSILON = sys.float_info.epsilon
_DRAWS_AT_ONCE = 2**20


@dataclass
class GSA(Algorithm):
    """Gravitational search algorithm (Rashedi et al. 2009)."""

    population: int | None = 50
    g0: float = parameter(100.0, low=0)  # the gravitational constant at the start
    alpha: float = parameter(20.0, low=0)  # its rate of decay

    stream_key = "GravitationalSearch"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        self.velocity = np.zeros(s.x.shape)

    def generation(self, s: Search) -> Steps:
        attracting = max(1, int(s.size * (1 - (1 - _FINAL_SHARE) * s.progress) + 0.5))  # Kbest, Eq. 21
        field = _gravitational_field(s, s.fitness.argsort(kind="stable")[:attracting])
        g = self.g0 * math.exp(-self.alpha * s.progress)
        self.velocity = s.rng.random(s.x.shape) * self.velocity + g * field
        moved = s.x + self.velocity
        s.x = s.clip(moved)
        outside = s.x != moved
        if outside.any():
            s.x = np.where(outside, s.uniform(s.size), s.x)
        s.fitness = yield s.x

    def migrated(self, s: Search, members: Ints) -> None:
        self.velocity[members] = 0


def _gravitational_field(s: Search, heavy: Ints) -> Floats:
    """The pull of the heavy members on all, with a random weight for each pair and coordinate.

    Drawing those weights is most of the work, so each takes only 16 random bits.
    """
    mass = linear_weights(s.fitness)
    columns = s.x.T.copy()
    field = np.zeros(columns.shape)
    at_once = max(1, _DRAWS_AT_ONCE // columns.size)
    for first in range(0, len(heavy), at_once):
        sources = heavy[first : first + at_once]
        count = len(sources) * columns.size
        bits = s.rng.bit_generator.random_raw(count // 4 + 1).view(np.uint16)[:count]
        _add_forces(field, columns, mass, sources, bits.reshape(len(sources), *columns.shape))
    return field.T


@kernel
def _add_forces(field: Floats, x: Floats, mass: Floats, sources: Ints, bits: NDArray[np.uint16]) -> None:
    """Members are columns here, so that the inner loops are long and vectorise."""
    dim, size = x.shape
    scale = np.empty(size)  # first the squared distances to a source, then its mass over the distances
    for k in range(len(sources)):
        for i in range(size):
            scale[i] = 0.0
        for j in range(dim):
            source = x[j, sources[k]]
            for i in range(size):
                scale[i] += (source - x[j, i]) * (source - x[j, i])
        mass_per_step = mass[sources[k]] / 2**16  # also scales the 16 bits to (0, 1)
        for i in range(size):
            scale[i] = mass_per_step / (math.sqrt(scale[i]) + _EPSILON)
        for j in range(dim):
            source = x[j, sources[k]]
            for i in range(size):
                field[j, i] += (bits[k, j, i] + 0.5) * scale[i] * (source - x[j, i])
