"""Actors that die, and objectives that raise, hang or crash."""

import pytest
from support.running import FaultyTask, content, study

MODES = {
    "plain": {},
    "islands": {"islands": {"count": 2, "interval": 2}},
    "evaluators": {"evaluators": 2, "workers": 1},
}


@pytest.fixture
def task(tmp_path):
    return FaultyTask(tmp_path)


def settings(task, **more):
    return {"problems": [task.path], "algorithms": "sca", "budget": 300, "runs": 2} | more


@pytest.mark.parametrize("mode", MODES.values(), ids=MODES)
def test_an_actor_killed_in_mid_run(mode, task, executor, tmp_path, caplog):
    study(tmp_path / "unbroken", **settings(task, islands=mode.get("islands", {})))
    task.order("kill", after=200, once=True)
    study_result = study(tmp_path / "broken", executor, **settings(task, **mode))
    assert task.struck
    assert not study_result.failures
    assert "An actor died" in caplog.text
    assert content(tmp_path / "broken") == content(tmp_path / "unbroken")


@pytest.mark.parametrize(
    ("fault", "on_ray", "cause", "tries"),
    [
        ("raise", True, "KeyError: 'no licence' (faulty.py, line", 1),
        ("raise", False, "KeyError: 'no licence' (faulty.py, line", 1),
        ("hang", True, "longer than timeout=1 s (faulty.py, line", 1),
        ("hang", False, "longer than timeout=1 s (faulty.py, line", 1),
        ("deaf", True, "longer than timeout, in compiled code", 1),
        ("segfault", True, 'died 2 time(s): Segmentation fault, File "', 2),
    ],
)
def test_a_failing_objective_fails_only_its_own_runs(fault, on_ray, cause, tries, task, executor, tmp_path):
    both = settings(task, problems=[task.path, "cec2017/f5"], runs=1, timeout=1, retries=1)
    executor = executor if on_ray else None
    task.order(fault)
    study_result = study(tmp_path / "out", executor, **both)
    (failure,) = study_result.failures
    assert cause in failure.cause
    assert task.calls == 1 + tries
    assert "faulty.py" in (tmp_path / "out" / "failures.txt").read_text()
    assert study_result.study.runs["problem"].to_pylist() == ["cec2017/f5"]

    task.heal()
    again = study(tmp_path / "out", executor, **both)
    assert (again.counts.stored, again.counts.finished, again.failures) == (1, 1, [])
    assert not (tmp_path / "out" / "failures.txt").exists()
    study(tmp_path / "unbroken", **both)
    assert content(tmp_path / "out") == content(tmp_path / "unbroken")


@pytest.mark.parametrize("mode", ["islands", "evaluators"])
def test_an_exception_in_one_part_of_a_run(mode, task, executor, tmp_path):
    task.order("raise", after=100, once=True)
    study_result = study(tmp_path / "out", executor, **settings(task, **MODES[mode]))
    assert ["no licence" in failure.cause for failure in study_result.failures] == [True]
    assert study_result.study.runs.num_rows == 1


def test_an_objective_that_always_crashes_does_not_take_the_driver_along(task, executor, tmp_path):
    task.order("kill", after=1)
    (failure,) = study(tmp_path / "out", executor, **settings(task, runs=1, retries=0)).failures
    assert failure.cause == "its process died 1 time(s): it exited or was killed"
