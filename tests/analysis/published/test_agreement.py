"""The published figures in the comments are those of the papers' tables."""

from dataclasses import replace

import numpy as np
import pytest
from support.published import NADIMI, SHANG, cec, following, sample
from support.studies import outcome

from raysca.analysis.audits.published.reproduction import reproductions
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


@pytest.mark.parametrize(("t", "verdict"), [(2.0, "undecided"), (2.1, "worse"), (-2.0, "undecided"), (-2.1, "better")])
def test_a_noisy_cell_without_a_difference_is_undecided(compared, t, verdict):
    mean, std = 26.91, 7.135  # KH on f5. With 38 degrees of freedom, 5% lies at t = 2.024.
    assert compared(NADIMI, "kh", cec(5), sample(500 + mean + t * std * (2 / 20) ** 0.5, std)).verdict == verdict


@pytest.mark.parametrize(("std", "verdict"), [(10, "agrees"), (20, "undecided")])
def test_a_cell_agrees_only_within_a_narrow_interval(compared, std, verdict):
    found = compared(NADIMI, "sca", cec(5), sample(543, std))  # 42.85 with a std of 6.303
    assert (found.verdict, found.evidence.ratio) == (verdict, pytest.approx(43 / 42.85, rel=1e-3))


@pytest.mark.parametrize(("value", "verdict"), [(600.0, "agrees"), (600.49, "agrees"), (602.0, "worse")])
def test_a_published_value_stands_for_all_that_round_to_it(compared, value, verdict):
    found = compared(SHANG, "msca_levy", cec(6), [value] * 20)  # 6.00E+02
    assert found.verdict == verdict
    assert "does not fit the official functions" in found.row.flags[0]


@pytest.mark.parametrize(
    ("function", "optimum", "value", "verdict"),
    [
        (1, 0.0, 9e-9, "worse"),  # 1.13E-75
        (1, 0.0, 1e-60, "worse"),
        (9, 0.0, 9e-9, "agrees"),  # 0.00E+00, where terms cancel
        (9, 0.0, 1e-3, "worse"),
        (3, 0.0, 40.0, "worse"),  # 8.51
        (8, -12569.4866, -11500.0, "worse"),  # -1.24E+04
        (8, -12569.4866, -12440.0, "agrees"),
    ],
)
def test_classical_means(compared, function, optimum, value, verdict):
    problem = ProblemInfo(f"classical/f{function}", 30, optimum)
    assert compared(SHANG, "msca_levy", problem, [value] * 30).verdict == verdict


def test_the_noisy_function_is_evaluated_again_with_fresh_noise(compared):
    problem = ProblemInfo("classical/f7", 30, 0.0)
    runs = [replace(outcome(1e-4, problem, 1000), x=np.full(30, 0.1))] * 100
    found = compared(SHANG, "msca_levy", problem, runs)  # 0.452
    assert "with fresh noise" in found.reason
    assert found.measured == pytest.approx(465 * 0.1**4 + 0.5, abs=0.09)
    assert found.std == pytest.approx(12**-0.5, abs=0.04)
    assert compared(SHANG, "msca_levy", problem, runs).measured == found.measured


@pytest.mark.parametrize(
    ("errors", "verdict"),
    [
        ([0.5] + [99] * 29, "undecided"),  # 5885.386998, an error of 0.054
        ([0.01] * 3 + [99] * 27, "undecided"),
        ([0.01] * 10 + [99] * 20, "better"),
        ([99] * 30 + [0.01] * 10, "undecided"),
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
    assert (partly.verdict, partly.measured) == ("undecided", pytest.approx(0.01298))
    assert "1 of 21 runs are infeasible" in partly.reason
    seldom = spring([*sample(0.01298, 1e-4), *[(0.001, 5.0)] * 21])
    assert (seldom.verdict, seldom.reason) == ("worse", "only 20 of 41 runs are feasible")
    never = spring([(0.001, 5.0)] * 3)
    assert (never.verdict, never.reason, never.measured) == ("worse", "only 0 of 3 runs are feasible", None)


def test_what_cannot_be_compared(compared):
    def structure(name, dim, budget, value):
        protocol = {"population": 20, "budget": budget}
        return compared(protocol, "msca_dp", ProblemInfo(f"truss/{name}", dim), [value] * 3, "multiplicative")

    tower = structure("tower582", 32, 6000, 21.2294)
    assert (tower.verdict, tower.measured, tower.evidence) == ("not comparable", 21.2294, None)
    vault = structure("vault384", 31, 40_000, 63_540.85)
    assert (vault.verdict, vault.reason) == (
        "not comparable",
        "the vault is a reconstruction, and not the paper's model",
    )
    as_published = {"population": 30, "budget": 300_000, "parameters": {"tent_start": 0.7}}
    absent = compared(as_published, "cesca", cec(10, 30), [8000.0, 8100.0])
    assert (absent.verdict, absent.reason) == ("not comparable", "no published figure")
