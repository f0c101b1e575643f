"""The published figures in the comments are those of the papers' tables."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support.published import NADIMI, SHANG, cec, following, sample
from support.studies import outcome

from raysca.analysis.audits.published.agreement import welch
from raysca.analysis.audits.published.reproduction import Tally, reproductions
from raysca.store.manifest import ProblemInfo

VESSEL = ProblemInfo("engineering/pressure_vessel_nadimi2024", 4, 5885.332774)
SPRING = ProblemInfo("engineering/spring", 3, 0.01266523279)


@pytest.fixture
def compared(tmp_path_factory):
    def compare(protocol, algorithm, problem, values, policy="feasibility"):
        folder = tmp_path_factory.mktemp("study")
        (found,) = reproductions(following(folder, protocol, {algorithm: {problem.name: values}}, [problem], policy))
        return found.comparisons[0]

    return compare


@pytest.mark.parametrize("scale", [1.0, 1e200, 1e-200])
def test_welch_equals_scipys(scale):
    expected = stats.ttest_ind_from_stats(3.0, 2.0, 7, 1.0, 0.5, 20, equal_var=False).pvalue
    assert welch(2 * scale, 2 * scale, 7, 0.5 * scale, 20) == pytest.approx(expected)


def test_a_side_without_a_std_borrows_the_other():
    assert welch(1.0, 2.0, 5, None, 20) == pytest.approx(2 * stats.t.sf(1 / (2 * 0.25**0.5), 4))
    assert welch(1.0, None, 1, 2.0, 20) == pytest.approx(2 * stats.t.sf(1 / (2 * 1.05**0.5), 19))
    assert welch(1.0, None, 1, None, 20) is None
    assert welch(1.0, 0.0, 5, 0.0, 20) == 0


@pytest.mark.parametrize(("t", "verdict"), [(3.2, "agrees"), (3.6, "worse"), (-3.2, "agrees"), (-3.6, "better")])
def test_cec_means_are_tested_at_the_level_of_the_whole_published_column(compared, t, verdict):
    mean, std = 4.808e2, 5.149e2  # KH on f1. With 38 degrees of freedom, 5% / 29 lies at t = 3.37.
    values = sample(100 + mean + t * std * (2 / 20) ** 0.5, std)
    assert compared(NADIMI, "kh", cec(1), values).verdict == verdict


@pytest.mark.parametrize(("error", "verdict"), [(329, "agrees"), (331, "worse"), (271, "agrees"), (269, "better")])
def test_cec_mean_errors_within_a_tenth_agree_whatever_the_test(compared, error, verdict):
    found = compared(NADIMI, "mtv_sca", cec(26), [2600.0 + error] * 20)  # 300 with a std of 0
    assert (found.verdict, found.measured, found.ratio) == (verdict, error, pytest.approx(error / 300, rel=1e-3))
    assert found.row.flags[0].startswith("corrected")


@pytest.mark.parametrize(("value", "verdict"), [(600.0, "agrees"), (600.49, "agrees"), (602.0, "worse")])
def test_a_published_value_stands_for_all_that_round_to_it(compared, value, verdict):
    found = compared(SHANG, "msca_levy", cec(6), [value] * 20)  # 6.00E+02
    assert found.verdict == verdict
    assert "does not fit the official functions" in found.row.flags[0]


@pytest.mark.parametrize(
    ("function", "optimum", "value", "verdict"),
    [
        (3, 0.0, 80.0, "agrees"),  # 8.51
        (3, 0.0, 90.0, "worse"),
        (3, 0.0, 0.8, "better"),
        (1, 0.0, 9e-9, "agrees"),  # 1.13E-75
        (1, 0.0, 2e-8, "worse"),
        (9, 0.0, 9e-9, "agrees"),  # 0.00E+00
        (9, 0.0, 1e-3, "worse"),
        (8, -12569.4866, -11200.0, "agrees"),  # -1.24E+04
        (8, -12569.4866, -11000.0, "worse"),
    ],
)
def test_classical_means(compared, function, optimum, value, verdict):
    problem = ProblemInfo(f"classical/f{function}", 30, optimum)
    assert compared(SHANG, "msca_levy", problem, [value] * 3).verdict == verdict


def test_the_noisy_function_is_evaluated_again_with_fresh_noise(compared):
    problem = ProblemInfo("classical/f7", 30, 0.0)
    runs = [replace(outcome(1e-4, problem, 1000), x=np.full(30, 0.1))] * 100
    found = compared(SHANG, "msca_levy", problem, runs)  # 0.452
    assert found.verdict == "agrees"
    assert found.measured == pytest.approx(465 * 0.1**4 + 0.5, abs=0.09)
    assert found.std == pytest.approx(12**-0.5, abs=0.04)
    assert compared(SHANG, "msca_levy", problem, runs).measured == found.measured


@pytest.mark.parametrize(
    ("errors", "verdict"),
    [
        ([0.5] + [99] * 29, "agrees"),  # 5885.386998, an error of 0.054
        ([0.6] + [99] * 29, "worse"),
        ([0.6] * 30 + [0.05], "worse"),
        ([0.6] * 10, "not comparable"),
        ([0.5] * 10, "agrees"),
    ],
)
def test_best_values_are_compared_over_as_many_runs_as_the_papers(compared, errors, verdict):
    values = [VESSEL.optimum + error for error in errors]
    assert compared({"population": 20, "budget": 40_000}, "mtv_sca", VESSEL, values, "death").verdict == verdict


def test_designs_are_judged_by_their_errors_and_feasibility(compared):
    def spring(values):  # 0.012974, with a std of 1.19E-04
        return compared({"population": 20, "budget": 40_000}, "sca", SPRING, values, "multiplicative")

    assert spring(sample(0.0133, 1e-4)).verdict == "worse"  # though the values are within 3%
    partly = spring([*sample(0.01298, 1e-4), (0.001, 5.0)])
    assert (partly.verdict, partly.measured) == ("agrees", pytest.approx(0.01298))
    assert "1 of 21 runs are infeasible" in partly.reason
    seldom = spring([*sample(0.01298, 1e-4), *[(0.001, 5.0)] * 21])
    assert (seldom.verdict, seldom.reason) == ("worse", "only 20 of 41 runs are feasible")
    never = spring([(0.001, 5.0)] * 3)
    assert (never.verdict, never.reason, never.measured) == ("worse", "no feasible run", None)


def test_what_cannot_be_compared(compared):
    def structure(name, dim, budget, value):
        protocol = {"population": 20, "budget": budget}
        return compared(protocol, "msca_dp", ProblemInfo(f"truss/{name}", dim), [value] * 3, "multiplicative")

    tower = structure("tower582", 32, 6000, 21.2294)
    assert (tower.verdict, tower.measured, Tally.of([tower]).ratio) == ("not comparable", 21.2294, None)
    near, far = (structure("vault384", 31, 40_000, weight) for weight in (69_000.0, 71_000.0))  # 63540.85
    assert (near.verdict, far.verdict) == ("agrees", "worse")
    assert "rough" in near.reason
    as_published = {"population": 30, "budget": 300_000, "parameters": {"tent_start": 0.7}}
    absent = compared(as_published, "cesca", cec(10, 30), [8000.0, 8100.0])
    assert (absent.verdict, absent.reason) == ("not comparable", "no published figure")
