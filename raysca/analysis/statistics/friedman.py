"""Friedman's test on the ranks of three or more algorithms, and Nemenyi's test after it (Demsar 2006)."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from raysca.analysis.statistics.ranking import Ranking
from raysca.analysis.statistics.wilcoxon import ALPHA
from raysca.core.arrays import Floats


@dataclass(frozen=True)
class Friedman:
    statistic: float  # chi-squared, corrected for ties
    p: float
    critical_difference: float  # of mean ranks
    pairs: dict[tuple[str, str], float]  # Nemenyi's p

    def differ(self, first: str, second: str) -> bool:
        return self.p < ALPHA and self.pairs[first, second] < ALPHA

    def groups(self, order: list[str]) -> list[tuple[int, int]]:
        """The first and last place of each longest stretch of `order` in which no two algorithms differ."""
        spans: list[tuple[int, int]] = []
        for first in range(len(order)):
            last = first
            while last + 1 < len(order) and not any(
                self.differ(own, order[last + 1]) for own in order[first : last + 1]
            ):
                last += 1
            if last > first and not (spans and spans[-1][1] >= last):
                spans.append((first, last))
        return spans


def friedman(ranking: Ranking) -> Friedman | None:
    """None with fewer than three algorithms or two problems."""
    n, k = ranking.ranks.shape
    if k < 3 or n < 2:
        return None
    from scipy.stats import chi2, studentized_range

    # From the ranks as they are: SciPy's own test would rank them again, and lose ties within rounding.
    centred = ranking.ranks - (k + 1) / 2
    spread = np.square(centred).sum()
    statistic = float((k - 1) * np.square(centred.sum(axis=0)).sum() / spread) if spread else 0.0
    standard_error = math.sqrt(k * (k + 1) / (12 * n))
    critical = studentized_range.isf(ALPHA, k, np.inf) * standard_error
    gaps, places = np.unique(_rank_gaps(ranking).ravel(), return_inverse=True)  # each p takes an integration
    p_values = studentized_range.sf(gaps / standard_error, k, np.inf)[places]
    pairs = dict(zip(itertools.product(ranking.algorithms, ranking.algorithms), p_values.tolist(), strict=True))
    return Friedman(statistic, float(chi2.sf(statistic, k - 1)), float(critical), pairs)


def _rank_gaps(ranking: Ranking) -> Floats:
    """Between the mean ranks of each pair.

    Two results that tie get different ranks if only one of them beats a third. That must not set the two apart.
    """
    gaps = ranking.ranks[:, :, None] - ranking.ranks[:, None, :]
    decided = ranking.beats | ranking.beats.transpose(0, 2, 1)
    return np.minimum(np.abs(gaps.mean(axis=0)), np.abs(np.where(decided, gaps, 0.0).mean(axis=0)))
