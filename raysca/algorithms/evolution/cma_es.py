"""Hansen (2016), The CMA evolution strategy: a tutorial, as implemented by the `cmaes` library.

Restarts follow Auger and Hansen (2005), A restart CMA evolution strategy with increasing population size.
"""

import math
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.covariance import check_covariance_size
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats, Ints
from raysca.core.limits import MAX_COORDINATES, MAX_POPULATION
from raysca.core.search import Search

_MAX_GROWTH = 512  # a budget of iterations sets no other limit


@dataclass
class CMAES(Algorithm):
    """CMA-ES, restarted with a growing population (Auger and Hansen 2005).

    The strategy samples without bounds. Its unit cube is the box, and the space beyond is tiled with mirror images.
    """

    population: int | None = None
    sigma: float = parameter(0.3, low=1e-12, high=1)  # the first step size, as a share of each variable's range
    growth: float = parameter(2.0, low=1, high=10)  # of the population, at each restart

    min_population = 4
    stream_key = "CmaEs"

    def population_size(self, dim: int) -> int:
        size = self.population or 4 + int(3 * math.log(dim))
        check_covariance_size(size, dim)  # the library's update builds one per sample
        return size

    def start(self, s: Search) -> Steps:
        self.planned_size = float(s.size)
        self.max_size = min(_MAX_GROWTH * s.size, MAX_POPULATION, MAX_COORDINATES // s.dim**2)
        s.fitness = yield s.x
        self._restart(_to_unit(s, s.best.x))
        self.samples: Floats | None = None

    def generation(self, s: Search) -> Steps:
        # The last generation is learnt from only now, so that migrants count.
        if self.samples is not None and not self.strategy.update(self.samples, s.fitness):
            self.planned_size = min(self.growth * self.planned_size, self.max_size)
            self._restart(s.rng.random(s.dim))
        self.samples = self.strategy.sample(s.rng)
        mirrored = np.abs(self.samples - _nearest_even(self.samples))  # into the unit cube
        s.x = s.clip(s.lower + (s.upper - s.lower) * mirrored)
        s.fitness = yield s.x

    def migrated(self, s: Search, members: Ints) -> None:
        """Give the strategy each migrant's mirror image in the tile that holds the mean."""
        if self.samples is not None:
            origin = _nearest_even(self.strategy.mean)
            images = origin + np.copysign(_to_unit(s, s.x[members]), self.strategy.mean - origin)
            self.samples[members] = self.strategy.clip_steps(images)

    def _restart(self, mean: Floats) -> None:
        from raysca.algorithms.evolution._cma_strategy import CMAStrategy  # the library is slow to import

        self.strategy = CMAStrategy(mean, self.sigma, population_size=round(self.planned_size))


def _to_unit(s: Search, x: Floats) -> Floats:
    return (x - s.lower) / np.where(s.upper > s.lower, s.upper - s.lower, 1)


def _nearest_even(values: Floats) -> Floats:
    return 2 * np.rint(values / 2)
