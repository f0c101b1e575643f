"""The verdict on a whole column, from cells with chosen scores."""

import math

import numpy as np
import pytest
from scipy import stats

from raysca.analysis.audits.published.column_verdict import judge_column
from raysca.analysis.audits.published.evidence import Evidence

TIE = Evidence(None, 1.0, "tie")
BALANCED = [(-1) ** k * (0.1 + k / 20) for k in range(20)]


def judged(scores, ties=0, runs=20, published_runs=20, absent=0, two_sided=True):
    cells = [Evidence(score, math.exp(score), "Welch", two_sided=two_sided) for score in scores] + [TIE] * ties
    return judge_column(cells, runs, published_runs, len(cells) + absent)


def test_both_tests_equal_scipys():
    scores = np.random.default_rng(3).normal(0.4, 1.2, 25)
    misses = int(np.sum(abs(scores) > stats.norm.isf(0.025)))
    found = judged(scores.tolist(), ties=4)
    assert found.shift_p == pytest.approx(stats.wilcoxon(scores).pvalue)
    assert found.scatter_p == pytest.approx(stats.binomtest(misses, 25, 0.05, "greater").pvalue)
    assert (found.higher, found.lower, found.misses) == (np.sum(scores > 0), np.sum(scores < 0), misses)
    assert found.ratio == pytest.approx(math.exp(np.median(scores)))


@pytest.mark.parametrize(
    ("scores", "verdict"),
    [
        (BALANCED, "reproduced"),
        ([*BALANCED, 2.5, -2.5], "reproduced"),
        ([abs(score) for score in BALANCED], "worse"),  # though no single cell differs
        ([-abs(score) for score in BALANCED], "better"),
        ([*BALANCED, 2.5, -2.5, 2.6, -2.6, 2.7], "differs"),
        ([*BALANCED, 6.0], "worse"),  # one gross miss
        ([*BALANCED, -6.0], "better"),
    ],
)
def test_verdicts(scores, verdict):
    assert judged(scores).verdict == verdict


@pytest.mark.parametrize(
    ("scores", "circumstances", "reason"),
    [
        (BALANCED, {"runs": 9}, "a verdict needs 10 runs"),
        ([9.0] * 20, {"runs": 9}, "a verdict needs 10 runs"),
        (BALANCED, {"runs": 14, "published_runs": 30}, "a pass needs 15 runs"),
        (BALANCED, {"runs": 24, "published_runs": 51}, "a pass needs 25 runs"),
        (BALANCED[:6], {"ties": 20}, "a pass needs 7 cells that do not tie"),
        (BALANCED, {"absent": 9}, "only 20 of its 29 cells were run"),
        (BALANCED, {"two_sided": False}, "a pass needs published means with standard deviations"),
        ([], {}, "nothing in it can be compared"),
    ],
)
def test_what_could_not_have_failed_does_not_pass(scores, circumstances, reason):
    found = judged(scores, **circumstances)
    assert (found.verdict, found.reason) == ("undecided", reason)


def test_a_column_that_could_not_pass_can_still_fail():
    assert judged([3.0, 3.0, 3.0], runs=10, published_runs=51, absent=20).verdict == "worse"
