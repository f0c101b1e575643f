"""However the work is spread, the results are those of one process."""

import logging

import pytest
from support.running import content, study, write

SPREAD = {
    "plain": {"algorithms": ["sca", "mtv_sca", "rdsca", "msca_levy", "msca_dp", "nsca"]},
    "noise and constraints": {"problems": ["classical/f7", "engineering/speed_reducer", "cvrp/pham8"]},
    "ring": {"islands": {"count": 3, "interval": 2}},
    "random": {"islands": {"count": 5, "interval": 3, "topology": "random"}, "algorithms": ["sca+de+msca_levy"]},
    "full": {
        "islands": {"count": 3, "interval": 2, "topology": "full", "migrants": 3},
        "budget": None,
        "iterations": 7,
    },
    "producers": {"algorithms": [{"mtv_sca_islands": {"interval": 3}}], "budget": 1503},
}


@pytest.mark.parametrize("settings", SPREAD.values(), ids=SPREAD)
def test_any_number_of_workers(settings, executor, tmp_path):
    study(tmp_path / "0", **settings)
    for workers in (1, 2):
        study(tmp_path / str(workers), executor, workers=workers, **settings)
        assert content(tmp_path / str(workers)) == content(tmp_path / "0")


@pytest.mark.parametrize("name", ["noise and constraints", "ring", "producers"])
def test_evaluators(name, executor, tmp_path):
    settings = SPREAD[name] | {"runs": 1}
    study(tmp_path / "serial", **settings)
    study(tmp_path / "shared", executor, workers=None, evaluators=2, **settings)
    assert content(tmp_path / "shared") == content(tmp_path / "serial")


@pytest.mark.parametrize("mode", [{}, {"islands": {"count": 2, "interval": 4}}, {"evaluators": 2, "workers": 1}])
def test_a_checkpoint_after_every_generation(mode, executor, tmp_path):
    study(tmp_path / "whole", runs=1, islands=mode.get("islands", {}))
    study(tmp_path / "cut", executor, runs=1, checkpoint=0, **mode)
    assert content(tmp_path / "cut") == content(tmp_path / "whole")
    assert not list(tmp_path.glob("cut/store/*/*.checkpoint"))


@pytest.mark.parametrize("mode", [{"islands": {"count": 2}}, {"evaluators": 2, "workers": 1}])
def test_two_actors_really_work_on_one_run_at_once(mode, executor, tmp_path):
    """Each evaluation waits until a second process has begun one."""
    task = write(
        tmp_path / "meet.py",
        f"""
        import os, sys, time
        from pathlib import Path
        bounds = [(0, 1)]
        def objective(x):
            if "ray" in sys.modules:
                Path({str(tmp_path)!r}, f"{{os.getpid()}}.pid").touch()
                while len(list(Path({str(tmp_path)!r}).glob("*.pid"))) < 2:
                    time.sleep(0.01)
            return x[0]
        """,
    )
    study_result = study(
        tmp_path / "out", executor, problems=[task], algorithms="sca", runs=1, budget=90, timeout=60, **mode
    )
    assert not study_result.failures
    assert len(list(tmp_path.glob("*.pid"))) == 2


def test_users_files_reach_the_actors(executor, tmp_path):
    write(tmp_path / "a b" / "model.py", "CENTRE = 1.5")
    write(tmp_path / "é" / "model.py", "CENTRE = -2.5")
    task = """
        bounds = [(-5, 5)] * 2
        def objective(x):
            import model
            return ((x - model.CENTRE) ** 2).sum()
    """
    walk = """
        from dataclasses import dataclass
        import raysca
        @dataclass
        class Walk(raysca.Algorithm):
            step: float = 0.3
            def generation(self, s):
                trials = s.clip(s.best.x + self.step * s.rng.normal(size=s.x.shape))
                s.keep_better(trials, (yield trials))
    """
    problems = [write(tmp_path / "a b" / "one.py", task), write(tmp_path / "é" / "two.py", task)]
    settings = {"problems": problems, "algorithms": [write(tmp_path / "walk.py", walk)], "islands": {"count": 2}}
    study(tmp_path / "here", **settings)
    runs = study(tmp_path / "there", executor, **settings).study.runs
    assert [round(x[0], 1) for x in runs["x"].to_pylist()] == [1.5] * 3 + [-2.5] * 3
    assert content(tmp_path / "there") == content(tmp_path / "here")


def test_one_point_batches_are_pointed_out(executor, tmp_path, caplog):
    algorithms = ["msca_dp", {"batched": {"name": "msca_dp", "update": "deferred"}}]
    with caplog.at_level(logging.WARNING):
        study(tmp_path, executor, algorithms=algorithms, evaluators=2, workers=1, budget=45, runs=1)
    (warning,) = caplog.messages
    assert "algorithms.msca_dp.update=deferred" in warning
