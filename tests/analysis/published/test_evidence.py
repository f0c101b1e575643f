"""One published figure against measured runs."""

import itertools

import numpy as np
import pytest
from scipy import stats
from support.published import sample

from raysca.analysis.audits.published.evidence import Figure, weigh


def exactly(mean, runs, std=None, **more):
    return Figure(mean, mean, runs, std, **more)


@pytest.mark.parametrize("scale", [1.0, 1e200, 1e-200])
def test_equal_numbers_of_runs_get_welchs_test_and_its_interval(scale):
    own, theirs = np.array(sample(30, 8, 12)), np.array(sample(25, 5, 12))
    expected = stats.ttest_ind(own, theirs, equal_var=False)
    found = weigh(own * scale, exactly(25 * scale, 12, 5 * scale), floor=1e-300)
    assert (found.method, found.p, found.ratio) == ("Welch", pytest.approx(expected.pvalue), pytest.approx(1.2))
    assert found.score == pytest.approx(stats.norm.isf(expected.pvalue / 2))
    assert found.interval == pytest.approx([1 + end / 25 for end in expected.confidence_interval()])


@pytest.mark.parametrize(
    ("own", "theirs", "stds"),
    [((1, 10), (4, 30), (4, 4)), ((4, 30), (1, 10), (4, 4)), ((4, 10), (1, 30), (4, 1)), ((1, 30), (4, 10), (1, 4))],
)
def test_the_side_with_fewer_runs_has_at_least_the_others_spread(own, theirs, stds):
    found = weigh(np.array(sample(20, *own)), exactly(22, theirs[1], theirs[0]), floor=1e-8)
    expected = stats.ttest_ind_from_stats(20, stds[0], own[1], 22, stds[1], theirs[1], equal_var=False)
    assert found.p == pytest.approx(expected.pvalue)
    assert found.score < 0


@pytest.mark.parametrize(
    ("errors", "figure", "method"),
    [
        ([1e-9, 9e-9], exactly(0, 20, 0.0), "both at the optimum"),
        ([5.2, 5.6], Figure(4.5, 5.5, 20, 0.01), "equal to the printed digits"),
    ],
)
def test_ties(errors, figure, method):
    found = weigh(np.array(errors), figure, floor=1e-8)
    assert (found.score, found.ratio, found.method) == (None, 1, method)


def test_a_few_huge_errors_do_not_hide_a_difference():
    errors = np.array([1e6] + [50.0] * 9 + [1.0] * 10)
    assert stats.ttest_ind_from_stats(errors.mean(), errors.std(ddof=1), 20, 1, 0.5, 20, False).pvalue > 0.3
    # No published run exceeds 1 + 0.5 sqrt(20), so the ten worst of all 40 are measured ones.
    found = weigh(errors, exactly(1, 20, 0.5), floor=1e-8)
    assert found.p == pytest.approx(2 * stats.hypergeom.pmf(10, 40, 20, 10))


@pytest.mark.parametrize("ahead", range(5))
def test_a_best_value_is_judged_by_its_rank_among_the_measured_runs(ahead):
    orders = ["".join(order) for order in set(itertools.permutations("mmmmppp"))]
    leads = np.array([order.index("p") for order in orders])
    mid_p = np.mean(leads > ahead) + np.mean(leads == ahead) / 2
    found = weigh(np.array([1.0] * ahead + [9.0] * (4 - ahead)), exactly(5, 3, is_best=True), floor=1e-8)
    assert found.score == pytest.approx(stats.norm.ppf(mid_p))
    assert not found.two_sided


def test_a_mean_without_a_std_gives_only_its_side():
    found = [weigh(np.array(sample(mean, 0.1)), exactly(5, 20), floor=1e-8) for mean in (5.1, 500, 4.9)]
    assert found[0].score == found[1].score == -found[2].score > 0
    assert found[1].p > 0.05


@pytest.mark.parametrize("runs", [(30, 30), (12, 30), (30, 12)])
def test_errors_over_many_decades_are_tested_at_about_the_right_level(runs):
    rng = np.random.default_rng(1)

    def share_found(factor):
        pairs = [[10 ** rng.normal(-40, 2, count) for count in runs] for _ in range(150)]
        figures = [(own * factor, exactly(theirs.mean(), runs[1], theirs.std(ddof=1))) for own, theirs in pairs]
        return np.mean([weigh(*pair, floor=1e-300, log_scale=True).p < 0.05 for pair in figures])

    assert share_found(1) <= 0.08
    assert min(share_found(1e8), share_found(1e-8)) > 0.9


def test_a_standard_deviation_that_has_underflowed_is_no_certainty():
    errors = 10.0 ** np.linspace(-305, -274, 10)  # one more such run may well be 1e-265
    assert weigh(errors, Figure(1e-266, 1e-266, 10, std=0.0), floor=1e-300, log_scale=True).p > 0.05
    assert weigh(errors, Figure(1e-200, 1e-200, 10, std=0.0), floor=1e-300, log_scale=True).p < 0.05
