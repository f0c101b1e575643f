"""The tests of significance, against published examples and against enumeration."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats
from support.studies import results_of

from raysca.analysis.findings import Findings
from raysca.analysis.statistics.ties import RankKey
from raysca.analysis.statistics.wilcoxon import holm, rank_sum, signed_rank
from raysca.store.manifest import ProblemInfo

# Areas under the ROC curve from Demsar (2006), JMLR 7, in the form that SciPy's tests check against R and MATLAB.
DEMSAR = {
    "c45": [0.763, 0.599, 0.954, 0.628, 0.882, 0.936, 0.661, 0.583, 0.775, 1.0, 0.94, 0.619, 0.972, 0.957],
    "m": [0.768, 0.591, 0.971, 0.661, 0.888, 0.931, 0.668, 0.583, 0.838, 1.0, 0.962, 0.666, 0.981, 0.978],
    "cf": [0.771, 0.590, 0.968, 0.654, 0.886, 0.916, 0.609, 0.563, 0.866, 1.0, 0.965, 0.614, 0.9751, 0.946],
    "m+cf": [0.798, 0.569, 0.967, 0.657, 0.898, 0.931, 0.685, 0.625, 0.875, 1.0, 0.962, 0.669, 0.975, 0.970],
}


def feasible(values):
    return [RankKey(0.0, float(value)) for value in values]


@pytest.fixture(scope="module")
def demsar(tmp_path_factory):
    problems = [ProblemInfo(f"set{i}", 2, maximize=True) for i in range(14)]
    values = {label: {f"set{i}": [value] for i, value in enumerate(row)} for label, row in DEMSAR.items()}
    return Findings(results_of(tmp_path_factory.mktemp("demsar"), values, problems), "m")


def test_friedman_and_nemenyi_on_demsars_example(demsar):
    assert list(demsar.ranking.means.values()) == pytest.approx([3.143, 2.000, 2.893, 1.964], abs=5e-4)
    test = demsar.friedman
    assert (test.statistic, test.p) == pytest.approx((10.2283464566929, 0.0167215803284414))
    assert test.critical_difference == pytest.approx(2.569 * math.sqrt(4 * 5 / (6 * 14)), abs=5e-4)
    # The widest gap, 1.18, is short of that difference at 5%, but beyond the 1.12 of the 10% level.
    assert 0.05 < test.pairs["c45", "m+cf"] < 0.10
    assert test.groups(demsar.ranking.order) == [(0, 3)]


def test_signed_rank_over_problems_on_demsars_example(demsar):
    adjusted = demsar.overall_comparisons["c45"].overall
    assert (adjusted.test.plus, adjusted.test.minus, adjusted.verdict) == (93, 12, "win")


def test_a_single_run_is_not_tested(demsar):
    assert {
        (comparison.unpaired, comparison.paired, comparison.reason)
        for comparison in demsar.problem_comparisons.values()
    } == {(None, None, "one run")}


def test_exact_rank_sum_is_that_of_r():
    x = [210.052110, 110.190630, 307.918612]
    y = [436.088, 416.374, 179.970, 197.812, 34.039, 138.542, 128.777, 265.927, 275.662, 592.341, 448.732, 300.615]
    test = rank_sum(feasible(x), feasible([*y, 187.975]))
    assert (test.p, test.effect) == pytest.approx((0.7035714285714, 1 - 16 / 39))  # wilcox.test gives W = 16


def test_thirty_separated_runs_give_the_p_that_papers_print():
    assert rank_sum(feasible(range(30)), feasible(range(30, 60))).p == pytest.approx(3.02e-11, rel=1e-3)
    assert rank_sum(feasible([0] * 30), feasible(range(30, 60))).p == pytest.approx(1.21e-12, rel=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_exact_p_values_with_ties_equal_enumeration(seed):
    x, y = np.random.default_rng(seed).integers(0, 4, (2, 7)) + np.array([[0], [seed % 3]])

    def two_sided(null, seen):
        return min(1, 2 * min(np.mean(null <= seen), np.mean(null >= seen)))

    ranks = stats.rankdata([*x, *y[:5]])
    sums = np.array([sum(chosen) for chosen in itertools.combinations(ranks, 7)])
    assert rank_sum(feasible(x), feasible(y[:5])).p == pytest.approx(two_sided(sums, ranks[:7].sum()))
    signed = stats.rankdata(abs(x - y)) * np.sign(x - y)
    sums = np.array(list(itertools.product([1, -1], repeat=7))) @ signed
    assert signed_rank(feasible(x), feasible(y)).p == pytest.approx(two_sided(sums, signed.sum()))


def test_many_pairs_use_the_normal_approximation():
    x, y = np.random.default_rng(0).normal(size=(2, 60))
    assert signed_rank(feasible(x), feasible(y)).p == pytest.approx(stats.wilcoxon(x, y, method="asymptotic").pvalue)


def test_holm_by_hand():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.9, 0.8]) == [1, 1]


@pytest.mark.parametrize("runs", [3, 60])
@pytest.mark.parametrize("rank_key", [RankKey(0.0, 1e200), RankKey(1.0, math.inf)])
def test_equal_samples_do_not_differ(runs, rank_key):
    unpaired, paired = rank_sum([rank_key] * runs, [rank_key] * runs), signed_rank([rank_key] * runs, [rank_key] * runs)
    assert (unpaired.p, unpaired.effect, paired.p, paired.effect) == (1, 0.5, 1, 0)


def test_infeasible_runs_lose_whatever_their_value(tmp_path):
    values = {"honest": {"p": [1e200] * 8}, "cheap": {"p": [(-5, 1e-9)] * 8}}
    findings = Findings(results_of(tmp_path, values))
    comparison = findings.problem_comparisons["cheap", "p", 2]
    assert (findings.baseline, comparison.unpaired.verdict, comparison.paired.verdict) == ("honest", "win", "win")
    assert (comparison.unpaired.test.effect, comparison.paired.test.p) == (1, 2 / 2**8)


def test_holm_covers_the_rivals_on_a_problem(tmp_path):
    values = {label: {"p": [base + run for run in range(4)]} for label, base in {"a": 0, "b": 10, "c": 20}.items()}
    assert (
        Findings(results_of(tmp_path, values).only(["a", "b"]), "b").problem_comparisons["a", "p", 2].unpaired.verdict
        == "loss"
    )
    findings = Findings(results_of(tmp_path, values))
    adjusted = findings.problem_comparisons["b", "p", 2].unpaired
    assert (adjusted.holm_p, adjusted.verdict, adjusted.underpowered) == (
        pytest.approx(4 / 70),
        "tie",
        True,
    )
    assert any(text.startswith("Too few runs") for text in findings.cautions)


def test_friedman_with_all_tied(tmp_path):
    findings = Findings(results_of(tmp_path, {label: {"p": [1], "q": [2]} for label in "abc"}))
    assert (findings.friedman.statistic, findings.friedman.p, findings.friedman.pairs["a", "b"]) == (0, 1, 1)


def test_overlapping_groups(tmp_path):
    """Three algorithms in the same order on ten problems: the critical difference is 1.05."""
    findings = Findings(results_of(tmp_path, {label: {f"p{i}": [ord(label)] for i in range(10)} for label in "abc"}))
    assert findings.friedman.groups(["a", "b", "c"]) == [(0, 1), (1, 2)]


def test_a_baseline_without_a_finished_run_is_replaced(tmp_path):
    findings = Findings(results_of(tmp_path, {"late": {"p": []}, "b": {"p": [2]}, "a": {"p": [1]}}), "late")
    assert findings.baseline == "a"
    assert "The baseline late has no finished run, so a takes its place." in findings.cautions


def test_no_pair_differs_unless_friedmans_test_is_significant(tmp_path):
    """Of eight algorithms, one is always first and one always last. The six between take turns."""
    orders = [[0, 1, 2, 3, 4, 5, 6, 7], [0, 6, 5, 4, 3, 2, 1, 7], [0, 3, 6, 1, 4, 2, 5, 7]]
    values = {
        label: {f"p{i}": [order[place]] for i, order in enumerate(orders)} for place, label in enumerate("abcdefgh")
    }
    test = Findings(results_of(tmp_path, values)).friedman
    assert test.p == pytest.approx(stats.friedmanchisquare(*np.transpose(orders)).pvalue)
    assert test.pairs["a", "h"] < 0.05 < test.p
    assert not test.differ("a", "h")
    assert test.groups(list("abcdefgh")) == [(0, 7)]
