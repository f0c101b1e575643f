"""The `cmaes` library's CMA-ES, fitted to the run loop. The only module that touches its private attributes."""

import math
from typing import Any

import cmaes
import numpy as np

from raysca.core.arrays import Floats

_MIN_AXIS_RATIO = 1e-7  # a condition number of 1e14
_STOP_INTERVAL = 5  # the library's stopping tests cost a quarter of a generation


class CMAStrategy(cmaes.CMA):  # type: ignore[misc]
    """Samples whole generations, from the run's generator and not the library's."""

    def sample(self, rng: np.random.Generator) -> Floats:
        axes, lengths = self._eigen_decomposition()
        return self.mean + (rng.standard_normal((self.population_size, self.dim)) * (self._sigma * lengths)) @ axes.T

    def update(self, samples: Floats, fitness: Floats) -> bool:
        """Update the distribution. Returns whether it is worth sampling again."""
        self.tell(list(zip(samples, fitness.tolist(), strict=True)))
        if not np.isfinite(self._C).all():
            return False
        lengths = self._eigen_decomposition()[1]
        if not lengths.min() > _MIN_AXIS_RATIO * lengths.max():
            return False
        if self.generation % _STOP_INTERVAL != 0:
            return True
        return not self.should_stop()

    def clip_steps(self, points: Floats) -> Floats:
        """Migrants, pulled towards the mean until they could have been sampled (Hansen 2011)."""
        axes, lengths = self._eigen_decomposition()
        steps = points - self.mean
        distances = np.linalg.norm(steps @ axes / (self._sigma * lengths), axis=1, keepdims=True)
        max_distance = math.sqrt(self.dim) + 2 * self.dim / (self.dim + 2)
        return self.mean + steps * (max_distance / np.maximum(distances, max_distance))

    # The library pickles one triangle of a matrix that is symmetric only up to rounding, which changes the run.
    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_rng"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
