"""When one result beats another, and when the two tie within rounding. Every comparison goes through here.

A result stands for a small interval, and results tie if their intervals overlap. Pairs are compared one by one: a grid
would split neighbours at its boundaries, and merging chains of ties would let a coarse figure join distinct results.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from raysca.core.arrays import Floats

# Of the objective value. It is some 450 units in a double's last place, and 1/30 of an error of 1e-8 at 3000.
TOLERANCE = 1e-13


class RankKey(NamedTuple):
    """Of a run, or of the runs of a cell. Less is better, and `infeasible` counts first."""

    infeasible: float  # the share of the runs
    amount: float  # the mean loss of the feasible runs, or with none the mean violation
    rounding: float = 0.0  # how far arithmetic may have moved `amount`
    written_rounding: float = 0.0  # half a unit in the last place of an imported figure

    @property
    def margin(self) -> float:
        # Just short of the half unit, so that 0.12 and 0.13 differ while a computed 0.125 ties with both.
        return max(self.rounding, self.written_rounding - self.rounding / 2)

    @property
    def at_best(self) -> tuple[float, float]:
        return self.infeasible, self.amount - self.margin

    @property
    def at_worst(self) -> tuple[float, float]:
        return self.infeasible, self.amount + self.margin

    def beats(self, other: "RankKey") -> bool:
        return self.at_worst < other.at_best


def rounding_of(value: float) -> float:
    """Each of two results gets half of the tolerance."""
    return TOLERANCE / 2 * abs(value) if math.isfinite(value) else 0.0


def leading(rank_keys: Sequence[RankKey]) -> list[bool]:
    """Which results no other beats."""
    bar = min((rank_key.at_worst for rank_key in rank_keys), default=(0.0, 0.0))
    return [rank_key.at_best <= bar for rank_key in rank_keys]


def midranks(rank_keys: Sequence[RankKey]) -> Floats:
    """1, plus 1 for each better result and 1/2 for each tie. Where only equal numbers tie, it is SciPy's `rankdata`."""
    at_best = [rank_key.at_best for rank_key in rank_keys]
    at_worst = [rank_key.at_worst for rank_key in rank_keys]
    starts, ends = sorted(at_best), sorted(at_worst)
    better = np.array([bisect_left(ends, start) for start in at_best])
    not_worse = np.array([bisect_right(starts, end) for end in at_worst])  # with itself
    return (1 + better + not_worse) / 2
