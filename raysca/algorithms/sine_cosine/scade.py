"""Nenavath and Jatoth (2018), Hybridizing sine cosine algorithm with differential evolution for global optimization
and object tracking.
"""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from raysca.algorithms.operators.donors import three_donors
from raysca.algorithms.operators.sine_cosine import sine_cosine_move
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class SCADE(Algorithm):
    """SCA with differential evolution (Nenavath and Jatoth 2018).

    With `donors="scalar"` each donor lends its first coordinate to all, a slip of the program in circulation.
    """

    population: int | None = 30
    a: float = parameter(2.0, low=0)  # the amplitude r1 falls from a to 0
    f_min: float = parameter(0.2, low=0, high=2)  # the scale factor is uniform from f_min to f_max
    f_max: float = parameter(0.8, low=0, high=2)
    cr: float = parameter(0.8, low=0, high=1)  # crossover rate
    donors: Literal["vector", "scalar"] = "vector"

    min_population: ClassVar[int] = 4
    stream_key = "SineCosineDifferential"

    def generation(self, s: Search) -> Steps:
        moved = sine_cosine_move(s.rng, s.x, s.best.x, self.a * (1 - s.progress))
        u = s.rng.random((s.size, 4 + s.dim))
        both = s.clip(_with_trials(moved, self.f_min, self.f_max, self.cr, self.donors == "scalar", u))
        fitness = yield both
        s.x, s.fitness = both[: s.size], fitness[: s.size]
        s.keep_better(both[s.size :], fitness[s.size :])


@kernel
def _with_trials(x: Floats, f_min: float, f_max: float, cr: float, scalar: bool, u: Floats) -> Floats:
    """`x`, and below it a DE/rand/1/bin trial for each row, with a scale factor per coordinate.

    A row of `u` picks three donors and the coordinate that must cross, then has one number per coordinate. Where that
    number is below `cr`, its ratio to `cr` is uniform again and sets the scale factor.
    """
    size, dim = x.shape
    both = np.empty((2 * size, dim))
    for i in range(size):
        a, b, c = three_donors(u[i, 0], u[i, 1], u[i, 2], size, i)
        forced = int(u[i, 3] * dim)
        for j in range(dim):
            share = u[i, 4 + j] / (1.0 if j == forced else cr)
            k = 0 if scalar else j
            mutant = x[a, k] + (f_min + (f_max - f_min) * share) * (x[b, k] - x[c, k])
            both[i, j] = x[i, j]
            both[size + i, j] = mutant if share < 1 else x[i, j]
    return both
