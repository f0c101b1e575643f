"""Each run records the processors that worked on it."""

import os
import re
import shutil
from pathlib import Path

import pytest
from support.running import BARE_WORDS, FaultyTask, command, study

import raysca
from raysca.cli.main import main
from raysca.study import tasks

CPUINFO = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
needs_avx = pytest.mark.skipif(" avx2 " not in CPUINFO, reason="needs a processor with AVX2")


def processors(folder):
    return raysca.load(folder).runs["processor"].to_pylist()


@needs_avx
def test_a_study_that_continues_with_other_instructions_says_so(tmp_path, caplog):
    words = ["algorithms=sca", "problems=cec2017/f5", "budget=1500", "runs=1", "workers=0", "out=out", *BARE_WORDS]
    without_avx = os.environ | {"NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX2 AVX512_SKX"}
    first = command(*words, cwd=tmp_path, env=without_avx)
    assert (first.returncode, "processors" in first.stderr) == (0, False)

    out = tmp_path / "out"
    study(out, algorithms="sca", runs=3)
    model = re.search(r"model name\s*: (.*)", CPUINFO)[1]
    here = f"{model} ({'AVX-512' if ' avx512bw ' in CPUINFO else 'AVX2'})"
    assert processors(out) == [model, here, here]
    warning = f"The processors differ: 2 runs on {here} and 1 run on {model}."
    assert warning in caplog.text
    assert main(["report", str(out)]) == 0
    assert warning in (out / "report.html").read_text()

    shutil.rmtree(out / "store")
    study(out, algorithms="sca", runs=3)
    assert processors(out) == [model, here, here]


def test_a_checkpoint_remembers_its_processor(tmp_path, monkeypatch):
    task = FaultyTask(tmp_path)
    settings = {"problems": task.path, "algorithms": "sca", "budget": 120, "runs": 1, "checkpoint": 0}
    task.order("raise", after=70)
    monkeypatch.setattr(tasks, "processor", lambda: "first")
    study(tmp_path / "out", **settings)
    task.heal()
    monkeypatch.setattr(tasks, "processor", lambda: "second")
    study(tmp_path / "out", **settings)
    assert processors(tmp_path / "out") == ["first + second"]


@pytest.mark.parametrize("mode", [{}, {"islands": {"count": 2}}, {"evaluators": 2, "workers": 1}], ids=str)
def test_the_driver_counts_only_where_it_computes(mode, executor, tmp_path, monkeypatch):
    actors = tasks.processor()
    monkeypatch.setattr(tasks, "processor", lambda: "the driver's")
    study(tmp_path, executor, algorithms="sca", budget=120, runs=1, **mode)
    (recorded,) = processors(tmp_path)
    assert set(recorded.split(" + ")) == ({actors, "the driver's"} if mode else {actors})


def test_runs_from_before_the_record_cause_no_warning(tmp_path, caplog):
    old = shutil.copytree(Path(__file__).parents[1] / "data" / "format1", tmp_path / "old")
    assert processors(old) == [None] * 4
    study(old, algorithms="sca", problems="cvrp/pham8", budget=24, runs=3)
    assert processors(old) == [None, None, tasks.processor()]
    assert "processors" not in caplog.text
