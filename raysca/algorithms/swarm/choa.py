"""Khishe and Mosavi (2020), Chimp optimization algorithm.

It follows the authors' program, where the fourth leader (the driver) never leaves the origin, the fourth move is
centred on the third leader, and the chaotic map is restarted at every use, so that m is constant.
"""

from dataclasses import dataclass

import numpy as np

from raysca.algorithms.operators.leaders import Leaders, encircle
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search


@dataclass
class ChOA(Algorithm):
    """Chimp optimisation algorithm (Khishe and Mosavi 2020)."""

    population: int | None = 30
    f: float = parameter(2.0, low=0)  # the step coefficient falls from f to 0
    m: float = parameter(0.7, low=0, high=1)  # the chaotic factor

    stream_key = "Chimp"

    def start(self, s: Search) -> Steps:
        s.fitness = yield s.x
        self.leaders = Leaders(s)

    def generation(self, s: Search) -> Steps:
        self.leaders.update(s)
        centres = self.leaders.x.take((0, 1, 2, 2), axis=0)
        prey = centres.copy()
        prey[3] = 0  # the driver
        early, late = 2 * s.progress ** (1 / 3), 2 * s.progress**3
        r_max = np.array(  # Table 1, a row per leader
            [
                (1.95 - early, 0.5 + early),
                (1.95 - early, 0.5 + late),
                (2.5 - late, 0.5 + early),
                (2.5 - late, 0.5 + late),
            ]
        )
        s.x = s.clip(encircle(s, centres, prey, self.f * (1 - s.progress), r_max, self.m))  # Eqs. 3 to 8
        s.fitness = yield s.x
