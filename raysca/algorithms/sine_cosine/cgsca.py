"""Kumar et al. (2017), Single sensor-based MPPT of partially shaded PV system for battery charging by using Cauchy
and Gaussian sine cosine optimization.
"""

from dataclasses import dataclass

from raysca.algorithms.operators.sine_cosine import sine_cosine_move
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search


@dataclass
class CGSCA(Algorithm):
    """Cauchy and Gaussian SCA (Kumar et al. 2017)."""

    population: int | None = 30
    a: float = parameter(2.0, low=0)  # the amplitude r1 falls from a to 0
    delta: float = parameter(0.1, low=0)  # the scale of the mutation

    stream_key = "CauchyGaussian"

    def generation(self, s: Search) -> Steps:
        p = s.progress
        moved = sine_cosine_move(s.rng, s.x, s.best.x, self.a * (1 - p))
        noise = p * s.rng.standard_normal((s.size, 1)) + (1 - p) * s.rng.standard_cauchy((s.size, 1))
        s.x = s.clip(moved * (1 + self.delta * noise))
        s.fitness = yield s.x
