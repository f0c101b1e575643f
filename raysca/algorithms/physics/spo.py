"""Kaveh, Talatahari and Khodadadi (2022), Stochastic paint optimizer: theory and application in civil engineering."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from raysca.algorithms.operators.elitist_selection import fittest
from raysca.core.algorithm import Algorithm, Steps
from raysca.core.arrays import Floats, Ints
from raysca.core.jit import kernel
from raysca.core.search import Search

_PRIMARY, _SECONDARY, _TERTIARY, _ANY, _OWN = range(5)
# The groups from which the complementary, analogous, triadic and tetradic mixes take their colours, in that order.
_SOURCES = (_PRIMARY, _TERTIARY, _OWN, _OWN, _PRIMARY, _SECONDARY, _TERTIARY, _PRIMARY, _SECONDARY, _TERTIARY, _ANY)
_WEIGHTS = 7  # random factors per coordinate: one for each of the first three mixes, and four for the tetradic


@dataclass
class SPO(Algorithm):
    """Stochastic paint optimiser (Kaveh et al. 2022).

    The members are kept sorted. Each rank in turn makes four mixes, which enter the population at once.
    """

    population: int | None = 50

    min_population: ClassVar[int] = 3
    stream_key = "StochasticPaint"

    def generation(self, s: Search) -> Steps:
        s.x, s.fitness = fittest(s.x, s.fitness, s.x[:0], s.fitness[:0])  # sorts them, which migrants may have undone
        for rank, colours in enumerate(_draw_colours(s)):
            mixes = s.clip(_mix(s.x, rank, colours, s.rng.random((_WEIGHTS, s.dim))))
            fitness = yield mixes
            if min(fitness.tolist()) < s.fitness[-1]:
                s.x, s.fitness = fittest(s.x, s.fitness, mixes, fitness)


def _draw_colours(s: Search) -> Ints:
    """For each rank, the ranks of the colours that it mixes. The groups are the thirds of the population."""
    third = s.size // 3
    # The first rank and the size of the groups _PRIMARY to _ANY.
    first = np.array([0, third, 2 * third, 0])
    count = np.array([third, third, s.size - 2 * third, s.size])
    own = np.minimum(np.arange(s.size) // third, _TERTIARY)
    groups = np.where(np.equal(_SOURCES, _OWN), own[:, None], _SOURCES)
    return first[groups] + (s.rng.random(groups.shape) * count[groups]).astype(np.int64)


@kernel
def _mix(x: Floats, rank: int, c: Ints, r: Floats) -> Floats:
    """The four mixes of one member. `c` holds the ranks of their colours, in the order of `_SOURCES`."""
    mixes = np.empty((4, x.shape[1]))
    for j in range(x.shape[1]):
        mixes[0, j] = x[rank, j] + r[0, j] * (x[c[0], j] - x[c[1], j])
        mixes[1, j] = x[rank, j] + r[1, j] * (x[c[2], j] - x[c[3], j])
        mixes[2, j] = x[rank, j] + r[2, j] * (x[c[4], j] + x[c[5], j] + x[c[6], j]) / 3
        tetrad = r[3, j] * x[c[7], j] + r[4, j] * x[c[8], j] + r[5, j] * x[c[9], j] + r[6, j] * x[c[10], j]
        mixes[3, j] = x[rank, j] + tetrad / 4
    return mixes
