"""Lin et al. (2019), Predicting intentions of students for master programs using a chaos-induced sine cosine-based
fuzzy k-nearest neighbor classifier.
"""

from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.sine_cosine import random_cosines
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search

_TENT_PEAK = 0.7


@dataclass
class CESCA(Algorithm):
    """Chaos-enhanced SCA (Lin et al. 2019).

    A tent map gives r3. It starts at a random point unless `tent_start` is set. The program in circulation starts at
    0.7, from where rounding throws the orbit out of [0, 1] and on to minus infinity.
    """

    population: int | None = 30
    a: float = parameter(2.0, low=0)  # the amplitude r1 falls from a to 0
    tent_start: float | None = parameter(None, low=0, high=1)

    stream_key = "ChaosEnhanced"

    def start(self, s: Search) -> Steps:
        self.r3 = s.rng.random() if self.tent_start is None else self.tent_start
        s.fitness = yield s.x

    def generation(self, s: Search) -> Steps:
        r1 = self.a * (1 - s.progress)
        s.x = s.clip(s.x + r1 * random_cosines(s.rng, s.x.shape) * np.abs(self.r3 * s.best.x - s.x))
        s.fitness = yield s.x
        self.r3 = self.r3 / _TENT_PEAK if self.r3 < _TENT_PEAK else 10 / 3 * (1 - self.r3)
