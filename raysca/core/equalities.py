"""Equalities are met by degrees: the search sees a tolerance that starts wide and shrinks to the true one.

Within the true tolerance, feasible points form a thin shell along which no population can move. The schedule follows
the epsilon-constrained method of Takahama and Sakai (2006). What a run reports is always judged by the true tolerance.

Algorithms keep fitness values from earlier generations, in places that the run loop cannot see. So a point within the
present tolerance gets the fitness of a violation of just that size, with its objective in the lower digits. A value
kept from a wider tolerance then loses against any point within the new one, and can never hold the search back.
"""

import math

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.policy import Policy, infeasible_fitness
from raysca.core.search import Best, Search

END = 0.7  # the share of the budget from which the true tolerance applies
_WIDTH = 10  # the first tolerance, in medians of the first batch
_RATIO = 1.1  # between two tolerances. They are powers of it, so that islands' values stay comparable.
_NARROWEST = 1e-12  # of the first tolerance, where the true one is 0
_ASINH_RANGE = 1500  # of all doubles


class ShrinkingTolerance:
    def __init__(self, policy: Policy, true_tolerance: float, h: Floats) -> None:
        """`h` is that of the first batch. Each equality starts from its own misses there, since units differ."""
        self._policy, self._true = policy, true_tolerance
        firsts = _WIDTH * np.median(self._misses(h), axis=0)
        self._first = float(firsts.max())
        self._last = max(true_tolerance, _NARROWEST * self._first)
        self.allowance = self._allowance_at(0.0)  # beyond the true tolerance, for the equality that starts widest
        if self.allowance:
            decades = np.maximum(np.log10(firsts / self._last), 1)
            self._exponents = decades.max() / decades
        self._seen: dict[bytes, Floats] = {}  # by point: objective, both excesses and the true fitness

    def fitness(self, x: Floats, f: Floats, g: Floats | None, h: Floats, true_fitness: Floats) -> Floats:
        inequalities = np.zeros(len(f)) if g is None else np.maximum(g - self._policy.tolerance, 0).sum(axis=1)
        # On the scale of the widest, so that all tolerances arrive at the true one together.
        misses = self._last * (self._misses(h) / self._last) ** self._exponents
        rows = np.column_stack([f, inequalities, misses.max(axis=1) - self._true, true_fitness])
        self._seen.update(zip((point.tobytes() for point in x), rows, strict=True))
        return self._relaxed(rows)

    def shrink(self, s: Search, progress: float) -> None:
        """Between generations. The members and the best point get the fitness that they now have."""
        points = np.vstack([s.x, s.best.x])
        keys = [point.tobytes() for point in points]
        self._seen = {key: self._seen[key] for key in keys if key in self._seen}
        allowance = self._allowance_at(progress)
        if allowance == self.allowance:
            return
        self.allowance = allowance
        known = [place for place, key in enumerate(keys) if key in self._seen]
        if not known or len(s.fitness) != s.size:
            return
        fitness = np.append(s.fitness, s.best.fitness)
        fitness[known] = self._relaxed(np.array([self._seen[keys[place]] for place in known]))
        s.fitness[:] = fitness[:-1]
        s.best = Best(points[fitness.argmin()].copy(), float(fitness.min()))

    def _misses(self, h: Floats) -> Floats:
        """How far each equality is from 0, but at least its true tolerance."""
        return np.maximum(h - self._policy.tolerance, 0) + self._true

    def _allowance_at(self, progress: float) -> float:
        if progress >= END or self._first <= self._last:
            return 0.0
        allowance = self._first * (self._last / self._first) ** (progress / END) - self._true
        return _RATIO ** math.floor(math.log(allowance, _RATIO)) if allowance > self._last / 10 else 0.0

    def _relaxed(self, rows: Floats) -> Floats:
        f, inequalities, equalities, true_fitness = rows.T
        if not self.allowance:
            return true_fitness.copy()
        order = 0.5 + np.arcsinh(f) / _ASINH_RANGE  # between 0 and 1
        within = self.allowance * (1 + (_RATIO - 1) * order) / _RATIO
        outside = inequalities + np.maximum(equalities, self.allowance)
        violation = np.where((inequalities == 0) & (equalities <= self.allowance), within, outside)
        return np.where(np.isfinite(true_fitness), infeasible_fitness(violation), np.inf)
