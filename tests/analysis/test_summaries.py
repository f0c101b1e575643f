"""Statistics of single cells, ranks, scores and cautions, worked by hand or taken from the papers."""

import math
import subprocess
import sys
from dataclasses import astuple

import numpy as np
import pyarrow as pa
import pytest
from support.studies import results_of

from raysca.analysis.audits.trace import diversity
from raysca.analysis.findings import Findings
from raysca.analysis.statistics.cec_score import cec2017_scores
from raysca.analysis.statistics.curves import RunCurve, mean_shares, median_curve
from raysca.analysis.statistics.ranking import mean_ranks
from raysca.analysis.statistics.summary import summaries
from raysca.analysis.statistics.targets import ladder, share_reached, success
from raysca.analysis.statistics.variation import variation
from raysca.store.manifest import ProblemInfo

PLAIN = ProblemInfo("p", 2)


def one_cell(folder, runs, problem=PLAIN, **options):
    results = results_of(folder, {"a": {problem.name: runs}}, [problem], **options)
    return *results.cells.values(), *summaries(results).values()


@pytest.mark.parametrize("scale", [1, 1e200, 1e-200, 1e307])
def test_summary_at_any_scale(tmp_path, scale):
    _, s = one_cell(tmp_path, [scale * value for value in (2, 4, 4, 4, 5, 5, 7, 9)])
    expected = [scale * value for value in (2, 4.5, 5, 9, math.sqrt(32 / 7))]
    assert [s.best, s.median, s.mean, s.worst, s.std] == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("problem", "runs", "expected"),
    [
        (PLAIN, [3], ("value", 1, 1, 1000, 3, 3, 3, 3, None)),
        (PLAIN, [0.1] * 3, ("value", 3, 3, 1000, 0.1, 0.1, 0.1, 0.1, 0)),
        (PLAIN, [(0, 1), 5, math.inf], ("value", 3, 1, 1000, 5, 5, 5, 5, None)),
        (PLAIN, [(0, 1)], ("value", 1, 0, 1000, None, None, None, None, None)),
        (ProblemInfo("p", 2, maximize=True), [1, 3, 2], ("value", 3, 3, 1000, 3, 2, 2, 1, 1)),
        (ProblemInfo("p", 2, 10, maximize=True), [9, 7, 8], ("error", 3, 3, 1000, 1, 2, 2, 3, 1)),
        (ProblemInfo("p", 2, 100, error_floor=1e-8), [100 + 9e-9, 100], ("error", 2, 2, 1000, 0, 0, 0, 0, 0)),
    ],
)
def test_summary_edge_cases(tmp_path, problem, runs, expected):
    assert astuple(one_cell(tmp_path, runs, problem)[1]) == expected


def test_apd_of_nsca_on_eight_customers(tmp_path):
    """The 20 runs in Table 14 of Pham et al. (2024)."""
    runs = [67.5] * 13 + [68] * 5 + [68.5] * 2
    cell, summary = one_cell(tmp_path, runs, ProblemInfo("cvrp/pham8", 8, 67.5))
    assert variation(cell, summary).apd == pytest.approx(0.33, abs=0.005)
    assert success(cell, []).rate == 13 / 20


def test_variation_index_of_msca_on_the_spring(tmp_path):
    """Shahrouzi and Taghavi (2024): a CV of 0.0231 in 30 runs of 40,000 evaluations gives 27.7."""
    spread = 0.0231 * math.sqrt(29 / 30)
    found = variation(*one_cell(tmp_path, [-1 - spread, -1 + spread] * 15, budget=40_000))
    assert (found.cv, found.index, found.apd) == (pytest.approx(0.0231), pytest.approx(27.7, abs=0.05), None)


@pytest.mark.parametrize(
    ("problem", "runs"), [(PLAIN, [-1, 2]), (PLAIN, [0, 0]), (ProblemInfo("cec2017/f1", 2, 1), [2, 3])]
)
def test_relative_measures_need_a_true_zero(tmp_path, problem, runs):
    assert astuple(variation(*one_cell(tmp_path, runs, problem))) == (None, None, None)


def curve(counts, losses):
    return RunCurve(np.array(counts), np.array(losses, dtype=float))


def test_evaluations_to_target(tmp_path):
    cell, _ = one_cell(tmp_path, [0, 0, 5], ProblemInfo("p", 2, 0))
    counts = [10, 50, 100]
    found = success(cell, [curve(counts, [0, 0, 0]), curve(counts, [math.inf, 1e-8, 0]), curve(counts, [9, 5, 5])])
    assert astuple(found) == (2 / 3, 30, (10 + 50 + 100) / 2)


def test_share_of_targets():
    curves = [curve([1, 10], [100, 0.5]), curve([1, 10], [100, 0])]
    targets = ladder(ProblemInfo("p", 2, 0), curves)
    assert targets[[0, 10, 50]] == pytest.approx([100, 1, 1e-8])
    assert share_reached(curves, targets, np.array([0, 9, 10])) == pytest.approx([0, 2 / 102, (12 + 51) / 102])


@pytest.mark.parametrize("side", [1, -1])
def test_median_curve_of_runs_with_different_checkpoints(side):
    rows = [(1, 1, 0, 5), (1, 4, 8, 0), (2, 1, 0, 0.2), (2, 3, 9, 0.1), (2, 6, 2, 0), (3, 1, 7, 0), (3, 6, 1, 0)]
    run, evaluations, value, violation = zip(*rows, strict=True)
    floats = {"value": side * np.array(value, float), "violation": np.array(violation, float)}
    table = pa.table({"run": run, "evaluations": evaluations, **floats})
    counts, median = median_curve(table, ProblemInfo("p", 2, maximize=side < 0), 0.1)
    assert (counts.tolist(), (side * median).tolist()) == ([1, 3, 4, 6], [math.inf, 9, 8, 2])


def test_shares_hold_until_they_change():
    table = pa.table({"run": [1, 1, 2], "evaluations": [0, 100, 0], "producer": ["x"] * 3, "share": [0.2, 0.6, 0.4]})
    grid, shares = mean_shares(table, 200)
    assert shares["x"][np.isin(grid, [0, 99, 100, 200])] == pytest.approx([0.3, 0.3, 0.5, 0.5])


def test_diversity_by_hand():
    x = np.array([[0.0, 5], [1, 5], [4, 5]])
    assert diversity(x, np.array([0, 5]), np.array([10, 5])) == pytest.approx((0.1 + 0.3) / 6)


def test_ranks_put_feasibility_before_the_mean(tmp_path):
    runs = {"sure": [9, 9], "twin": [8, 10], "lucky": [1, (1, 1)], "near": [(5, 0.1)] * 2, "far": [(0, 3)] * 2}
    runs["nan"] = [math.inf] * 2
    ranks = mean_ranks(results_of(tmp_path, {label: {"p": values} for label, values in runs.items()}))
    assert ranks == {"sure": 1.5, "twin": 1.5, "lucky": 3, "near": 4, "far": 5, "nan": 6}


def test_nothing_to_rank(tmp_path):
    assert mean_ranks(results_of(tmp_path / "a", {"a": {"p": [1]}})) == {}
    assert mean_ranks(results_of(tmp_path / "b", {"a": {"p": [1], "q": []}, "b": {"p": [], "q": [1]}})) == {}


def test_a_stopped_study_is_ranked_on_a_complete_block(tmp_path):
    full = {f"p{i}": [1] for i in range(5)}
    values = {"a": full | {"last": [0]}, "b": {name: [2] for name in full}, "late": {"p0": [0], "p1": []}}
    findings = Findings(results_of(tmp_path, values, runs=1))
    assert findings.ranking.means == {"a": 1, "b": 2}
    assert findings.cautions[:3] == [
        "Unfinished: 1 of 13 planned runs are missing.",
        "Not in the main ranking, for lack of results on some problems: late.",
        "Left out of the ranking, for lack of results of some algorithms: last (D = 2).",
    ]


def test_cec2017_score_by_hand(tmp_path):
    errors = {("cec2017/f1", 10): (0, 10), ("cec2017/f1", 30): (30, 10), ("cec2017/f2", 10): (0, 1e9)}
    problems = [ProblemInfo(*key, 100, error_floor=1e-8) for key in errors]
    values = {label: {key: [100 + pair[i]] for key, pair in errors.items()} for i, label in enumerate("ab")}
    scores, _ = cec2017_scores(results_of(tmp_path, values, problems))
    assert astuple(scores["a"]) == pytest.approx((6, 0.5, (1 - 3 / 6) * 50, (1 - 0.1 / 0.5) * 50))
    assert astuple(scores["b"]) == pytest.approx((3, 0.4, 50, 50))
    solved, _ = cec2017_scores(results_of(tmp_path, values, problems).only(problems=["f1@10"]))
    assert [score.total for score in solved.values()] == [100, 25]


def test_unequal_budgets_and_beaten_optima_are_flagged(tmp_path):
    values = {"a": {"p": [9] * 8}, "b": {"p": [10] * 8}}
    flagged = Findings(results_of(tmp_path / "x", values, [ProblemInfo("p", 2, 10)], budget={"a": 2000, "b": 1000}))
    assert "a spent 2,000 evaluations per run and b 1,000" in flagged.cautions[0]
    assert "a went below the declared optimum of p (D = 2), 10, by up to 1." in flagged.cautions[1]
    assert Findings(results_of(tmp_path / "y", values, [ProblemInfo("p", 2, 9)])).cautions == []


def test_the_terminal_summary_needs_no_heavy_library(tmp_path):
    results_of(tmp_path, {"a": {"p": [1]}, "b": {"p": [2]}})
    (tmp_path / "convergence.parquet").write_text("must not be read")
    code = (
        "import sys, raysca; from raysca.analysis.statistics import curves, ranking, summary;"
        "from raysca.analysis.reading import results;"
        "found = results.Results.from_studies([raysca.load(sys.argv[1])]);"
        "print(ranking.mean_ranks(found), len(summary.summaries(found)),"
        "{'scipy.stats', 'matplotlib', 'pandas'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("{'a': 1.0, 'b': 2.0} 2 set()\n", "")


def test_an_infeasible_run_is_no_success(tmp_path):
    cell, _ = one_cell(tmp_path, [5, (5, 0.1), (4, 2), 6], ProblemInfo("p", 2, 5))
    assert success(cell, []).rate == 1 / 4


def test_cec2017_weights_of_all_dimensions(tmp_path):
    errors = {10: 1, 30: 10, 50: 100, 100: 1000}
    problems = [ProblemInfo("cec2017/f1", dim, 100) for dim in errors]
    row = {("cec2017/f1", dim): [100 + error] for dim, error in errors.items()}
    scores, _ = cec2017_scores(results_of(tmp_path, {"a": row, "b": row}, problems))
    assert scores["a"].errors == pytest.approx(432.1)
