"""Objectives that run other programs, fail, or draw random numbers."""

import os
import random
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import psutil
import pytest
from support.running import content, ended, study, wait_for, write

import raysca
from raysca.cli.main import main
from raysca.core import scratch

PROGRAM = "#!/bin/sh\nawk '{printf \"%.17g\", ($1-1)^2 + ($2-1)^2}' deck.txt > answer.txt\n"
SOLVER = """
    import os, subprocess
    from pathlib import Path

    bounds = [(-5, 5)] * 2
    files = ["bin/solve"]
    scratch = {scratch}

    def objective(x):
        assert not scratch or os.listdir() == ["bin"]
        Path("deck.txt").write_text(f"{{x[0]:.17g}} {{x[1]:.17g}}")
        subprocess.run("bin/solve", check=True)
        if x[0] > {fails_above}:
            raise RuntimeError("diverged")
        return float(Path("answer.txt").read_text() or "nan")
"""
SMALL = {"algorithms": "sca", "population": 5, "budget": 15, "runs": 2}


@pytest.fixture(autouse=True)
def temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    monkeypatch.setattr(scratch, "_kept", scratch.Counter())
    return tmp_path / "tmp"


def solver(folder, scratch=True, fails_above=9):
    write(folder / "bin" / "solve", PROGRAM).chmod(0o755)
    return write(folder / "solver.py", SOLVER.format(scratch=scratch, fails_above=fails_above))


def test_two_workers_store_true_values(executor, tmp_path, caplog):
    runs = study(tmp_path / "out", executor, problems=solver(tmp_path), **SMALL | {"runs": 4}).study.runs.to_pylist()
    assert [run["value"] for run in runs] == pytest.approx([((np.array(run["x"]) - 1) ** 2).sum() for run in runs])
    assert len(runs) == 4
    assert not caplog.text


def test_workers_that_would_share_a_file_are_warned(executor, tmp_path, caplog):
    text = (
        f"bounds = [(0, 1)]\ndef objective(x):\n    open({str(tmp_path / 'deck')!r}, MODE).close()\n    return x[0]\n"
    )
    study(tmp_path / "log", executor, problems=write(tmp_path / "log.py", text.replace("MODE", "'a'")), **SMALL)
    assert not caplog.text
    study(tmp_path / "out", executor, problems=write(tmp_path / "deck.py", text.replace("MODE", "'w'")), **SMALL)
    assert f"writes {tmp_path / 'deck'}, and all workers share that folder" in caplog.text


def test_only_the_folder_of_a_failure_is_kept(tmp_path, temporary_folder, capsys):
    before = Path.cwd()
    words = [f"problems={solver(tmp_path, fails_above=0)}", "algorithms=sca", "budget=90", "runs=1", "workers=0"]
    assert main([*words, f"out={tmp_path / 'out'}", "tracking.enabled=false", "report=false"]) == 1
    (kept,) = temporary_folder.iterdir()
    assert f"Its folder is kept: {kept}" in capsys.readouterr().err.replace("\n", "")
    assert float((kept / "deck.txt").read_text().split()[0]) > 0
    assert Path.cwd() == before


def test_scratch_in_minimize_and_the_limit_on_kept_folders(tmp_path, temporary_folder, monkeypatch):
    def objective(x):
        if x[0] < 0:
            raise ValueError("diverged")
        return x[0] + float(Path("offset.txt").read_text())

    monkeypatch.chdir(tmp_path)
    write(tmp_path / "offset.txt", "7")
    problem = raysca.Problem([(-1, 1)], objective, scratch=True, files=["offset.txt"])
    (tmp_path / "offset.txt").unlink()
    with pytest.warns(UserWarning, match="failed, the first with: ValueError: diverged.*Its folder is kept"):
        result = raysca.minimize(problem, algorithm="random_search", budget=100, on_error="worst", seed=1)
    assert result.fun == result.x[0] + 7
    assert result.failed_evaluations > len(list(temporary_folder.iterdir())) == 10


@pytest.mark.parametrize(
    "start",
    [
        lambda line: subprocess.run(f"{line} wait", shell=True, capture_output=True, check=False),
        lambda line: subprocess.run(f"{line} wait", shell=True, env={"PATH": os.environ["PATH"]}, check=False),
        lambda line: os.system(f"{line} wait"),
        lambda line: os.system(f"({line}); sleep 600"),
    ],
    ids=["below a shell", "with its own environment", "by os.system", "left by its parent"],
)
def test_a_timeout_ends_the_programs_of_the_objective_and_no_others(start, tmp_path):
    line = f"sleep 600 & echo $! > {tmp_path / 'pid'};"
    with subprocess.Popen(["sleep", "600"]) as earlier:
        try:
            with pytest.raises(TimeoutError, match=r"longer than timeout=0\.5 s"):
                raysca.minimize(lambda x: start(line), [(0, 1)], timeout=0.5)
            pid = int((tmp_path / "pid").read_text())
            wait_for(lambda: not psutil.pid_exists(pid) or ended(psutil.Process(pid)), "for the program to end")
            assert earlier.poll() is None
        finally:
            earlier.kill()


FAILING = """
    import time

    bounds = [(-5, 5)] * 2

    def evaluate(x):
        if x[0] > 4:
            return None, None
        if x[0] > 3:
            raise OSError("no mesh")
        if x[0] < -4.8:
            time.sleep({nap})
        return x @ x, [1 - x[1]]
"""


def test_failures_count_as_worst_with_a_tally_in_every_mode(executor, tmp_path, caplog):
    task = write(tmp_path / "failing.py", FAILING.format(nap=0))
    settings = {"problems": task, "algorithms": "random_search", "budget": 100, "runs": 1, "on_error": "worst"}
    points = []
    (run,) = study(tmp_path / "here", **settings, report=True).study.runs.to_pylist()
    raysca.minimize(
        lambda x: points.append(x) or 0, [(-5, 5)] * 2, algorithm="random_search", budget=100, seed=run["seed"]
    )
    failed = sum(x[0] > 3 for x in points)
    assert run["failed_evaluations"] == failed > 0
    assert run["value"] == min(x @ x for x in points if x[0] <= 3 and x[1] >= 1)
    tally = f"{failed} of 100 evaluations failed and counted as worst"
    assert tally in caplog.text
    assert tally in (tmp_path / "here" / "report.html").read_text()
    study(tmp_path / "shared", executor, **settings, evaluators=2, workers=1)
    assert content(tmp_path / "shared") == content(tmp_path / "here")


def test_on_error_keeps_the_runs_that_it_cannot_have_changed(tmp_path):
    task = write(tmp_path / "failing.py", FAILING.format(nap=0))
    settings = {"problems": task, "algorithms": "random_search", "population": 3, "budget": 3, "runs": 8}
    first = study(tmp_path / "out", **settings, on_error="worst")
    clean = first.study.runs["failed_evaluations"].to_pylist().count(0)
    assert 0 < clean < 8
    again = study(tmp_path / "out", **settings, on_error="worst", timeout=60)
    assert (again.counts.stored, again.counts.finished) == (clean, 8 - clean)


def test_a_timeout_counts_as_a_failure_and_an_objective_that_always_fails_ends_the_run(tmp_path):
    problem = raysca.problem(write(tmp_path / "failing.py", FAILING.format(nap=600)))
    with pytest.warns(UserWarning, match="1 of the evaluations failed.*longer than timeout"):
        result = raysca.minimize(problem, x0=[[-5, 2], [0, 2]], budget=2, timeout=0.3, on_error="worst")
    assert result.fun == 4
    with pytest.raises(raysca.InputError, match=r"evaluations all failed: ZeroDivisionError"):
        raysca.minimize(lambda x: 1 / 0, [(0, 1)], on_error="worst")


NOISY = """
    import random
    import numpy as np

    bounds = [(-5, 5)] * 2
    shift = np.random.rand() + random.random()

    def objective(x):
        return x @ x + shift + np.random.normal() + random.random()
"""


@pytest.mark.parametrize("islands", [1, 2])
def test_noise_repeats_for_any_number_of_workers_and_checkpoints(islands, executor, tmp_path):
    settings = SMALL | {"problems": write(tmp_path / "noisy.py", NOISY), "budget": 40}
    settings["islands"] = {"count": islands, "interval": 1}
    before = np.random.get_state()[1].tolist(), random.getstate()  # noqa: NPY002
    study(tmp_path / "here", **settings)
    assert (np.random.get_state()[1].tolist(), random.getstate()) == before  # noqa: NPY002
    study(tmp_path / "there", executor, **settings, checkpoint=0)
    assert content(tmp_path / "there") == content(tmp_path / "here")


def test_each_run_and_each_shared_evaluation_has_noise_of_its_own(executor, tmp_path):
    drawn = []
    problem = raysca.Problem([(0, 1)], lambda x: random.random())
    for out in ("first", "second"):
        settings = SMALL | {"problems": problem, "evaluators": 2, "workers": 1}
        drawn.append(study(tmp_path / out, executor, **settings).study.convergence["value"].to_pylist())
    assert drawn[0] == drawn[1]
    assert len(set(drawn[0][:5])) > 1 or len(set(drawn[0][15:20])) > 1
    assert drawn[0][0] != drawn[0][15]


def test_a_best_point_that_does_not_repeat_is_named_also_later(tmp_path, caplog):
    settings = SMALL | {"problems": write(tmp_path / "noisy.py", NOISY)}
    runs = study(tmp_path / "out", **settings, report=True).study.runs.to_pylist()
    best = min(runs, key=lambda run: run["value"])
    warning = re.search(
        rf"Evaluated again, the best point of noisy \(sca, run {best['run']}\) gives .*?, not", caplog.text
    )
    assert f"not the stored {best['value']:.10g}" in caplog.text
    assert warning[0] in (tmp_path / "out" / "report.html").read_text()
    caplog.clear()
    study(tmp_path / "out", **settings)
    assert warning[0] in caplog.text


def test_a_stored_feasibility_that_does_not_hold_is_named(tmp_path, caplog):
    calls = iter(range(99))
    problem = raysca.Problem([(0, 1)], sum, constraints=lambda x: float(next(calls) >= 15))
    study(tmp_path, problems=problem, **SMALL | {"runs": 1})
    assert "violates its constraints by 1, not by the stored 0" in caplog.text
