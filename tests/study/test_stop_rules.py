"""Studies whose runs stop early, and what the report makes of them."""

import csv

import numpy as np
import pytest
from support.running import content, study, write

import raysca
from raysca.cli.main import main

SETTINGS = {"algorithms": ["jso", "de"], "problems": "cec2017/f3", "budget": 100_000, "runs": 3}


def table(folder, name):
    with (folder / "tables" / f"{name}.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_runs_that_stop_at_an_error_tie_and_keep_the_official_checkpoints(tmp_path, capsys):
    stopped = study(tmp_path / "stopped", **SETTINGS, stop={"target": 1e-3}).study
    whole = study(tmp_path / "whole", **SETTINGS).study
    assert set(stopped.runs["stop"].to_pylist()) == {"target"}
    assert set(whole.runs["stop"].to_pylist()) == {"budget"}
    assert all(1e-5 < run["error"] <= 1e-3 and run["evaluations"] < 90_000 for run in stopped.runs.to_pylist())

    for folder in (stopped.folder, whole.folder):
        assert main(["report", str(folder), "--export", "cec", "--against", "cec2017"]) == 0
    printed = capsys.readouterr().out
    assert "6 runs (3 of jso and 3 of de) stopped at the target" in printed
    assert "the runs stopped at an error of 0.001" in printed
    assert "Unequal budgets" not in printed
    assert {row["Mean rank"] for row in table(stopped.folder, "ranking")} == {"1.5"}

    early, late = (np.loadtxt(f / "exports/cec/cec2017/jso_3_10.txt") for f in (stopped.folder, whole.folder))
    before_the_stop = late > 1e-3
    assert before_the_stop.any()
    assert (early[before_the_stop] == late[before_the_stop]).all()
    assert (early[~before_the_stop] <= 1e-3).all()


def test_without_an_optimum_the_target_is_a_value_and_the_rule_is_part_of_the_identity(tmp_path):
    task = write(tmp_path / "peak.py", "bounds = [(0, 1)] * 3\nmaximize = True\nobjective = sum\n")
    settings = {"problems": task, "algorithms": "de", "budget": 3000, "runs": 1}
    (run,) = study(tmp_path / "out", **settings, stop={"target": 2.9}).study.runs.to_pylist()
    assert (run["stop"], 2.9 <= run["value"] < 2.99) == ("target", True)
    (run,) = study(tmp_path / "out", **settings).study.runs.to_pylist()
    assert (run["stop"], run["evaluations"]) == ("budget", 3000)


@pytest.mark.parametrize("mode", [{"checkpoint": 0}, {"islands": {"count": 2, "interval": 3}}], ids=str)
def test_a_stall_is_the_same_on_actors(mode, executor, tmp_path):
    settings = {"algorithms": "sca", "budget": 30_000, "runs": 2, "stop": {"stall": 200}} | mode
    runs = study(tmp_path / "here", **settings).study.runs
    study(tmp_path / "there", executor, **settings)
    assert set(runs["stop"].to_pylist()) == {"stall"}
    assert content(tmp_path / "there") == content(tmp_path / "here")


def test_seconds_add_up_over_checkpoints_and_the_terminal_says_why(tmp_path, capsys):
    words = ["algorithms=sca", "problems=cec2017/f5", "budget=1e12", "runs=1", "stop.seconds=0.3", "checkpoint=0.05"]
    assert main([*words, "workers=0", f"out={tmp_path}", "tracking.enabled=false", "report=false"]) == 0
    (run,) = raysca.load(tmp_path).runs.to_pylist()
    assert (run["stop"], run["seconds"] >= 0.3) == ("seconds", True)
    assert "stopped at the time limit" in capsys.readouterr().out


def test_a_first_population_that_takes_most_of_the_budget(tmp_path, caplog):
    study(tmp_path, algorithms=["jso", "sca"], budget=200, runs=1)
    assert "The first population of jso takes 182 of the 200 evaluations" in caplog.text
    assert "of sca" not in caplog.text
