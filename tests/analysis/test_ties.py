"""Results within rounding tie, and no others."""

import math

import numpy as np
import pytest
from scipy import stats
from support.studies import results_of

from raysca.analysis.findings import Findings
from raysca.analysis.reading.external_results import with_external_results
from raysca.analysis.reading.written_precision import half_units
from raysca.analysis.statistics.cec_score import cec2017_scores
from raysca.analysis.statistics.ranking import leaders, mean_ranks
from raysca.analysis.statistics.ties import RankKey, midranks
from raysca.analysis.statistics.wilcoxon import rank_sum, signed_rank
from raysca.report.sections import designs
from raysca.report.sections.verdict import verdict
from raysca.store.manifest import ProblemInfo

BEST = 263.8958433764683  # where lshade ends on the three-bar truss; jade ends a few units in the last place above
TRUSS = ProblemInfo("truss", 2, 263.895843376468)
CEC = ProblemInfo("cec2017/f30", 10, 3000, error_floor=1e-8)


def imported(results, folder, rows, column="value"):
    """`rows` are an algorithm, a problem and the figures of its runs."""
    lines = [f"{label};{problem};{figure}" for label, problem, figures in rows for figure in figures]
    (folder / "rivals.csv").write_text("\n".join([f"algorithm;problem;{column}", *lines]))
    return with_external_results(results, [folder / "rivals.csv"])


@pytest.mark.parametrize("runs", [8, 60])
def test_the_last_digits_decide_nothing(tmp_path, runs):
    problems = [ProblemInfo(f"p{i}", 2, TRUSS.optimum) for i in range(8)]
    values = {
        label: {p.name: [BEST + (5 * place + run % 3) * math.ulp(BEST) for run in range(runs)] for p in problems}
        for place, label in enumerate("abc")
    }
    findings = Findings(results_of(tmp_path, values, problems))
    assert findings.ranking.means == {"a": 2, "b": 2, "c": 2}
    assert findings.ranking.best_on == {"a": 8, "b": 8, "c": 8}
    assert leaders(findings.results, problems[0]) == {"a", "b", "c"}
    tests = {
        (comparison.unpaired.test.p, comparison.unpaired.test.effect, comparison.paired.test.p)
        for comparison in findings.problem_comparisons.values()
    }
    assert tests == {(1, 0.5, 1)}
    assert (findings.friedman.p, findings.overall_comparisons["c"].overall.test.p) == (1, 1)
    assert [field.bold for field in next(designs.blocks(findings)).fields[0]] == [False, True, True, True]


@pytest.mark.parametrize(
    ("problem", "better", "worse", "tie"),
    [
        (ProblemInfo("p", 2, 0), 1e-60, 1e-30, False),
        (ProblemInfo("p", 2, 0), 0, 1e-300, False),
        (CEC, 3000, 3000 + 1.01e-8, False),
        (CEC, 3000 + 2e-8, 3000 + 3e-8, False),
        (ProblemInfo("p", 2), 1, 1 + 1.1e-13, False),
        (ProblemInfo("p", 2), 1, 1 + 0.9e-13, True),
        (ProblemInfo("p", 2), math.nextafter(1, 0), 1, True),  # on two sides of any grid
        (ProblemInfo("p", 2, -10), -10, -10 + 1e-14, True),
        (ProblemInfo("p", 2, maximize=True), 5 + 1e-14, 5, True),
        (ProblemInfo("p", 2, maximize=True), 5 + 1e-11, 5, False),
        (ProblemInfo("p", 2), (1, 0.3), (1, 0.1 + 0.2), True),  # violations
    ],
)
def test_where_ties_end(tmp_path, problem, better, worse, tie):
    values = {"a": {problem.name: [better] * 8}, "b": {problem.name: [worse] * 8}}
    findings = Findings(results_of(tmp_path, values, [problem]), "a")
    (comparison,) = findings.problem_comparisons.values()
    assert findings.ranking.means["a"] == (1.5 if tie else 1)
    assert {comparison.unpaired.verdict, comparison.paired.verdict} == {"tie" if tie else "win"}


def test_one_unsolved_cec_run_in_many_counts(tmp_path):
    values = {"a": {CEC.name: [3000] * 51}, "b": {CEC.name: [3000] * 50 + [3000 + 1.1e-8]}}
    assert mean_ranks(results_of(tmp_path, values, [CEC])) == {"a": 1, "b": 2}


def test_the_cec_score_ties(tmp_path):
    values = {"a": {CEC.name: [3000 + 2e-8]}, "b": {CEC.name: [3000 + 2e-8 + 1e-11]}}
    scores, _ = cec2017_scores(results_of(tmp_path, values, [CEC]))
    assert [(score.ranks, score.total) for score in scores.values()] == [(pytest.approx(0.15), 100)] * 2


def test_equal_gaps_tie_at_any_size(tmp_path):
    """1000.3 - 1000.2 and 0.2 - 0.1 share the ranks 1 and 2."""
    values = {"a": {"p": [1000.2, 0.2]}, "b": {"p": [1000.3, 0.1]}}
    test = Findings(results_of(tmp_path, values), "a").problem_comparisons["b", "p", 2].paired.test
    assert (test.plus, test.minus) == (1.5, 1.5)


def test_a_chain_of_ties_does_not_join_its_ends():
    assert midranks([RankKey(0, amount, 0.6) for amount in (0, 1, 2, 3)]).tolist() == [1.5, 2, 3, 3.5]


def test_large_samples_with_equal_numbers_are_tested_as_scipy_does():
    x, y = np.random.default_rng(0).integers(0, 9, (2, 90)) + np.array([[0], [1]])
    first, second = ([RankKey(0, float(value)) for value in sample] for sample in (x, y))
    assert rank_sum(first, second[:40]).p == pytest.approx(stats.mannwhitneyu(x, y[:40]).pvalue)
    expected = stats.wilcoxon(x, y, zero_method="pratt", method="asymptotic").pvalue
    assert signed_rank(first, second).p == pytest.approx(expected)


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("263.896 0.0126652 0.5 100 0", [5e-4, 5e-8, 5e-7, 5e-4, 0]),
        ("263.896 0", [5e-4, 0]),
        ("12345.6 0.5", [0.05, 5e-7]),
        ("1.23457e-10 0.5 1e-30", [5e-16, 5e-7, 5e-36]),
        ("12345700000 263.896", [5e4, 5e-4]),
        ("263.8958 0.0127 0.0000", [5e-5] * 3),
        ("263.8958 0.0127 100", [5e-5] * 3),
        ("263.90 0.01", [5e-3] * 2),
        ("2.64E+02 1.27E-02 0.00E+00", [0.5, 5e-5, 0]),
        ("263.8958 0.0127 6.0597e+03", [5e-5, 5e-5, 0.05]),  # MATLAB's format short
        ("263.8958434 0.012665233 1.23457E-10 3", [5e-8, 5e-10, 5e-16, 5e-10]),  # a spreadsheet's General
        ("263.8958433764683 0.5 0.0", [5e-14, 5e-17, 0]),
        ("7542 100 0", [5e-3, 5e-4, 0]),
        ("100.0 300.0 0.0", [5e-4, 5e-4, 0]),
        ("-1.03163 -3 0e999999999999999999999", [5e-6, 5e-6, 0]),
    ],
)
def test_the_precision_of_a_column(column, expected):
    texts = column.split()
    assert half_units(texts, ["a"] * len(texts)) == pytest.approx(expected, rel=1e-9, abs=0)


def test_algorithms_in_one_file_may_differ_in_precision():
    found = half_units(["263.8958433764683", "263.896", "0.5"], ["full", "six", "round"])
    assert found == pytest.approx([5e-14, 5e-4, 5e-17], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("own", "column", "figure", "outcome"),
    [
        (BEST, "value", "263.896", "tie"),
        (BEST, "value", "263.8958", "tie"),
        (BEST, "value", "2.63896E+02", "tie"),
        (BEST, "value", "263.897", "win"),
        (BEST, "value", "263.89600", "win"),
        (263.8965, "value", "263.8960", "loss"),
        (TRUSS.optimum + 1.234564e-3, "error", "1.23456e-03", "tie"),
        (TRUSS.optimum + 1.234566e-3, "error", "1.23456e-03", "loss"),
        (BEST, "error", "0", "tie"),
    ],
)
def test_against_imported_figures(tmp_path, own, column, figure, outcome):
    study = results_of(tmp_path, {"a": {"truss": [own] * 8}}, [TRUSS])
    figure = figure.replace(".", ",")  # the usual mark between semicolons
    findings = Findings(imported(study, tmp_path, [("gwo", "truss", [figure] * 8)], column), "a")
    comparison = findings.problem_comparisons["gwo", "truss", 2]
    assert (comparison.unpaired.verdict, comparison.paired.verdict) == (outcome, outcome)
    assert findings.ranking.means["a"] == {"win": 1, "tie": 1.5, "loss": 2}[outcome]
    assert not any("declared optimum" in text for text in findings.cautions)


def test_neighbouring_figures_differ_and_the_number_between_ties_with_both(tmp_path):
    study = results_of(tmp_path, {"a": {"p": [0.125]}})
    results = imported(study, tmp_path, [("low", "p", ["0,12"]), ("high", "p", ["0,13"])])
    assert mean_ranks(results) == {"low": 1.5, "a": 2, "high": 2.5}
    assert verdict(Findings(results))[0] == "low and a share first place on p (D = 2)."


def test_a_coarse_file_neither_blurs_the_studies_nor_loses_to_them(tmp_path):
    names = [f"p{i}" for i in range(40)]
    values = {label: {name: [BEST + place * 1e-6] * 4 for name in names} for place, label in enumerate("abc")}
    results = imported(results_of(tmp_path, values), tmp_path, [("gwo", name, ["263,896"] * 4) for name in names])
    findings = Findings(results, "a")
    assert findings.ranking.means == {"a": 1.5, "b": 2.5, "c": 3.5, "gwo": 2.5}
    assert findings.ranking.best_on == {"a": 40, "b": 0, "c": 0, "gwo": 40}
    assert [findings.problem_comparisons[label, "p0", 2].unpaired.test.effect for label in ("b", "c", "gwo")] == [
        1,
        1,
        0.5,
    ]
    assert [findings.friedman.differ("a", label) for label in ("b", "c", "gwo")] == [True, True, False]
    assert findings.friedman.groups(["a", "b", "gwo", "c"]) == [(1, 2), (2, 3)]
