"""Wilcoxon's two tests, two-sided, and Holm's correction.

Small samples get the exact distribution given their ties. SciPy has that only by slow enumeration, and its normal
approximation calls three equal runs against three others significant. Large samples get that approximation, from the
ranks as they are: SciPy would rank them again, and lose ties within rounding.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from raysca.analysis.statistics.ties import RankKey, midranks
from raysca.core.arrays import Floats

ALPHA = 0.05
_EXACT_SAMPLE, _EXACT_TOTAL = 10, 200  # rank-sum: the smaller sample, and both together
_EXACT_PAIRS = 50


@dataclass(frozen=True)
class RankSum:
    p: float
    lowest_p: float  # that samples of these sizes could give
    effect: float  # Vargha and Delaney's A12: the chance that a run of the first sample beats one of the second

    @property
    def lead(self) -> float:
        return self.effect - 0.5


@dataclass(frozen=True)
class SignedRank:
    p: float
    lowest_p: float
    plus: float  # R+: the ranks of the pairs that the first wins, and half of those of equal pairs
    minus: float

    @property
    def effect(self) -> float:
        """The rank-biserial correlation, from -1 to 1."""
        return (self.plus - self.minus) / (self.plus + self.minus)

    @property
    def lead(self) -> float:
        return self.effect


def rank_sum(first: Sequence[RankKey], second: Sequence[RankKey]) -> RankSum:
    n, m = len(first), len(second)
    ranks = midranks([*first, *second])
    if ranks.min() == ranks.max():
        p = 1.0
    elif min(n, m) <= _EXACT_SAMPLE and n + m <= _EXACT_TOTAL:
        smaller = ranks[:n] if n <= m else ranks[n:]
        p = _two_sided(_subset_sums(_doubled(ranks), len(smaller)), smaller.sum())
    else:
        centred = ranks - ranks.mean()
        variance = n * m / (n + m) * centred.var(ddof=1)
        p = _normal_two_sided(max(abs(centred[:n].sum()) - 0.5, 0.0), variance)  # corrected for continuity
    return RankSum(p, 2 / math.comb(n + m, n), float(ranks[n:].sum() - m * (m + 1) / 2) / (n * m))


def signed_rank(first: Sequence[RankKey], second: Sequence[RankKey]) -> SignedRank:
    """Equal pairs are ranked with the rest but carry no sign (Pratt's rule)."""
    signs = np.array([own.beats(other) - other.beats(own) for own, other in zip(first, second, strict=True)])
    ranks = midranks([_gap(own, other) for own, other in zip(first, second, strict=True)])
    won, equal, lost = (float(ranks[signs == side].sum()) for side in (1, 0, -1))
    if np.count_nonzero(signs) <= _EXACT_PAIRS:
        p = _two_sided(_signed_sums(_doubled(ranks[signs != 0])), won)
    else:
        p = _normal_two_sided(won - lost, np.square(ranks[signs != 0]).sum())
    return SignedRank(p, 2.0 ** (1 - len(signs)), won + equal / 2, lost + equal / 2)


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1).tolist()


def _gap(own: RankKey, other: RankKey) -> RankKey:
    """A difference in feasibility outweighs any in value. Gaps tie within rounding too: 0.3 - 0.2 and 0.2 - 0.1."""
    if own.infeasible != other.infeasible:
        return RankKey(round(abs(own.infeasible - other.infeasible), 12), 0.0)
    if own.beats(other) or other.beats(own):
        return RankKey(0.0, abs(own.amount - other.amount), own.rounding + other.rounding)
    return RankKey(0.0, 0.0)


def _normal_two_sided(deviation: float, variance: float) -> float:
    return math.erfc(abs(deviation) / math.sqrt(2 * variance))


def _doubled(ranks: Floats) -> tuple[int, ...]:
    return tuple(sorted(round(2 * rank) for rank in ranks.tolist()))


@functools.lru_cache(maxsize=64)
def _subset_sums(ranks: tuple[int, ...], size: int) -> Floats:
    """How many subsets of `size` ranks have each sum."""
    ways = np.zeros((size + 1, sum(ranks[-size:]) + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return ways[size]


def _signed_sums(ranks: tuple[int, ...]) -> Floats:
    """How many subsets of any size have each sum."""
    ways = np.zeros(sum(ranks) + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] += ways[:-rank].copy()
    return ways


def _two_sided(ways: Floats, rank_total: float) -> float:
    seen = round(2 * rank_total)
    return min(1.0, float(2 * min(ways[: seen + 1].sum(), ways[seen:].sum()) / ways.sum()))
