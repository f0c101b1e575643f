"""Mirjalili (2016), SCA: a sine cosine algorithm for solving optimization problems.

Equation numbers are those of Hussien et al. (2023).
"""

from dataclasses import dataclass

from raysca.algorithms.operators.sine_cosine import sine_cosine_move
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search


@dataclass
class SCA(Algorithm):
    """Sine cosine algorithm (Mirjalili 2016)."""

    population: int | None = 30
    a: float = parameter(2.0, low=0)  # the amplitude r1 falls from a to 0

    stream_key = "SineCosine"

    def generation(self, s: Search) -> Steps:
        r1 = self.a * (1 - s.progress)  # Eq. 2
        s.x = s.clip(sine_cosine_move(s.rng, s.x, s.best.x, r1))  # Eq. 1
        s.fitness = yield s.x
