"""The evaluation at which a run first succeeds, against a log of all that the objective was asked."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from support.running import study

import raysca
from raysca.cli.main import main

ASKED = []


def bowl(x):
    ASKED.append(x.copy())
    return float(1000 + (x**2).sum())


def hill(x):
    return -bowl(x)


@pytest.mark.parametrize("algorithm", ["de", "msca_dp"])
@pytest.mark.parametrize("kind", ["plain", "maximised", "constrained"])
def test_it_is_exact(tmp_path, algorithm, kind):
    problem = {
        "plain": raysca.Problem([(-9, 9)] * 2, bowl, optimum=1000),
        "maximised": raysca.Problem([(-9, 9)] * 2, hill, optimum=-1000, maximize=True),
        "constrained": raysca.Problem([(-9, 9)] * 2, bowl, optimum=1000, constraints=lambda x: 0.25 - x[0]),
    }[kind]
    runs = study(tmp_path, algorithms=algorithm, problems=problem, budget=5000, runs=1).study.runs
    points = np.array(ASKED[-5001:-1])  # the last call is that of the best point again
    succeeds = ((points**2).sum(axis=1) <= 0.1) & ((points[:, 0] >= 0.25) | (kind != "constrained"))
    assert succeeds.any()
    assert runs["evaluations_to_target"].to_pylist() == [1 + int(succeeds.argmax())]


def test_islands_count_as_in_their_curve(tmp_path):
    problem = raysca.Problem([(-1, 1)] * 2, bowl, optimum=1000)
    loaded = study(tmp_path, algorithms="de", problems=problem, population=5, islands={"count": 3}, budget=100).study
    curves = loaded.convergence.to_pylist()
    assert len(curves) == 3 * 100
    firsts = [
        min(row["evaluations"] for row in curves if row["run"] == run and row["value"] <= 1000.1) for run in (1, 2, 3)
    ]
    assert loaded.runs["evaluations_to_target"].to_pylist() == firsts


def test_the_report_and_the_export_use_it(tmp_path):
    runs = study(tmp_path, algorithms=["jso", "sca"], problems="cec2022/f1", dims=10, budget=60_000, runs=2).study.runs
    *reached, never, _ = runs["evaluations_to_target"].to_pylist()
    assert never is None
    assert main(["report", str(tmp_path), "--export", "cec"]) == 0
    jso, _ = csv.DictReader((tmp_path / "tables" / "statistics.csv").read_text().splitlines())
    assert float(jso["To target"]) == np.mean(reached)
    assert np.loadtxt(tmp_path / "exports" / "cec" / "cec2022" / "jso_1_10.txt")[-1].tolist() == reached
    assert "did not record the exact count" not in (tmp_path / "report.html").read_text()


def test_a_study_of_format_1_reports_with_a_note(tmp_path):
    old = Path(shutil.copytree(Path(__file__).parents[1] / "data" / "format1_solved", tmp_path / "old"))
    assert raysca.load(old).runs["evaluations_to_target"].to_pylist() == [None, None]
    assert main(["report", str(old)]) == 0
    assert "did not record the exact count for 2 successful runs" in (old / "report.html").read_text()
