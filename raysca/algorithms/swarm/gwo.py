"""Mirjalili, Mirjalili and Lewis (2014), Grey wolf optimizer."""

from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.leaders import Leaders, encircle
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search

_R_MAX = np.ones((3, 2))


@dataclass
class GWO(Algorithm):
    """Grey wolf optimiser (Mirjalili et al. 2014)."""

    population: int | None = 30
    a: float = parameter(2.0, low=0)  # the step coefficient falls from a to 0

    stream_key = "GreyWolf"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        self.leaders = Leaders(s)

    def generation(self, s: Search) -> Steps:
        self.leaders.update(s)
        s.x = s.clip(encircle(s, self.leaders.x, self.leaders.x, self.a * (1 - s.progress), _R_MAX))
        s.fitness = yield s.x
