"""Newton steps that take a point onto its equalities, as in the gradient-based repair of Chootinan and Chen (2006).

A population that has shrunk to a point, or that never gathers, cannot follow a shrinking tolerance by itself.
"""

from collections.abc import Generator

import numpy as np

from raysca.core.algorithm import Algorithm, Steps
from raysca.core.arrays import Floats
from raysca.core.search import Search
from raysca.core.values import Values

MAX_PROJECTED_DIM = 1000  # a step takes as many evaluations, and a matrix of that side
_INTERVAL = 0.02  # of the budget
_SHARE = 0.1  # of the evaluations from one projection to the next, at most
_MOST_STEPS = 8
_DIFFERENCE = 1e-8  # of a variable's range
_OVERSHOOT = 1.1  # past a violated inequality, which Newton's method would only approach


class Projections:
    """Of one population's best point, now and then. They yield their points as an algorithm does."""

    def __init__(self, tolerance: float, equality_tolerance: float) -> None:
        self.latest_values: Values = np.empty(0), None, None  # of the batch yielded last; the run loop sets them
        self._tolerance, self._equality_tolerance = tolerance, equality_tolerance
        self._due = 0.0  # in evaluations

    def steps_if_due(self, s: Search, algorithm: Algorithm, budget: int) -> Steps:
        """A feasible point that it reaches joins the population, as a migrant does."""
        began = s.evaluations
        if began < self._due or s.dim > MAX_PROJECTED_DIM:
            return
        found = yield from self._project(s, s.best.x[None])
        self._due = began + max(_INTERVAL * budget, (s.evaluations - began) / _SHARE)
        if found and len(s.fitness) == s.size:
            worst = np.array([s.fitness.argmax()])
            if s.keep_better(*found, worst)[0]:
                algorithm.migrated(s, worst)

    def _project(self, s: Search, x: Floats) -> Generator[Floats, Floats, tuple[Floats, Floats] | None]:
        """From the one row of `x`. Returns the feasible point as a row, and its fitness."""
        width = s.upper - s.lower
        for steps_left in range(_MOST_STEPS, -1, -1):
            fitness = yield x
            (excesses,), equalities = self._excesses()
            if not equalities or not np.isfinite(excesses).all():
                break
            if (excesses <= 0).all():
                return x, fitness
            if not steps_left:
                break
            shifts = np.where(x[0] + _DIFFERENCE * width <= s.upper, _DIFFERENCE, -_DIFFERENCE)
            yield s.clip(x + np.diag(shifts * width))
            nearby, _ = self._excesses()
            if nearby.shape[1] != len(excesses):
                break
            jacobian = ((nearby - excesses) / shifts[:, None]).T
            if not np.isfinite(jacobian).all():
                break
            # Only an equality's size is known, which has a kink at 0. So the aim is half of its tolerance.
            is_equality = np.arange(len(excesses)) >= len(excesses) - equalities
            change = np.where(is_equality, -excesses - self._equality_tolerance / 2, -_OVERSHOOT * excesses)
            rows = is_equality | (excesses > 0)
            moved = s.clip(x + width * np.linalg.lstsq(jacobian[rows], change[rows])[0])
            if (moved == x).all():
                break
            x = moved
        return None

    def _excesses(self) -> tuple[Floats, int]:
        """A row per point with the inequalities and then the equalities, and the number of the latter."""
        f, g, h = self.latest_values
        excesses = np.hstack([np.empty((len(f), 0)), *(part for part in (g, h) if part is not None)]) - self._tolerance
        excesses[np.isnan(f)] = np.nan  # a failed evaluation has no constraints to go by
        return excesses, 0 if h is None else h.shape[1]
