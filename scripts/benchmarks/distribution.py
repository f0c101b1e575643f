"""What a second core gains, and what each run costs the driver. Start-up, tracking and the report are left out."""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from raysca.cluster.executor import Executor
from raysca.study.driver import run_study
from raysca.study.folder import with_locations
from raysca.study.plan import make_plan
from raysca.study.progress import Progress, RunCounts
from raysca.study.settings import settings_from

ROUNDS = 3
BUSY_TASK = """
import time
bounds = [(-5, 5)] * 10
def objective(x):
    until = time.thread_time() + {seconds}
    while time.thread_time() < until:
        pass
    return float(x @ x)
"""


class Stopwatch(Progress):
    def begin(self, counts: RunCounts) -> None:
        self.began, self.processor = time.perf_counter(), time.process_time()

    def end(self, counts: RunCounts) -> None:
        self.seconds = time.perf_counter() - self.began


def timed(executor: Executor, **settings: Any) -> Stopwatch:
    with tempfile.TemporaryDirectory() as out:
        plan = make_plan(
            with_locations(settings_from(settings | {"out": out, "tracking": {"enabled": False}, "report": False}))
        )
        study_result = run_study(plan, executor, stopwatch := Stopwatch())
        assert not study_result.failures
        stopwatch.processor = time.process_time() - stopwatch.processor  # with the writing of the tables
    return stopwatch


def speed_up(title: str, executor: Executor, serial: dict[str, Any], parallel: dict[str, Any], **both: Any) -> None:
    def median(own: dict[str, Any]) -> float:
        seconds = [timed(executor, **both | own).seconds for _ in range(1 + ROUNDS)]
        return statistics.median(seconds[1:])  # the first starts the actors and loads their kernels

    one, two = median(serial), median(parallel)
    print(f"{title:<58}{one:7.2f} s{two:7.2f} s{one / two:7.2f}x", flush=True)


def busy(folder: str, seconds: float) -> dict[str, Any]:
    (path := Path(folder, f"busy_{seconds * 1e6:.0f}.py")).write_text(BUSY_TASK.format(seconds=seconds))
    return {"problems": path, "runs": 1}


def second_core() -> None:
    one, two = {"workers": 1}, {"workers": 2}
    with Executor() as executor, tempfile.TemporaryDirectory() as folder:
        study = {"algorithms": ["sca", "mtv_sca"], "problems": "cec2017/f9-f12", "runs": 10}
        speed_up("CEC 2017: one worker, two workers", executor, one, two, **study)
        slow = busy(folder, 0.005) | {"algorithms": "sca", "budget": 900}
        speed_up("5 ms objective: one population, two islands", executor, one, two | {"islands": {"count": 2}}, **slow)
        speed_up("5 ms objective: serial, two evaluators", executor, one, one | {"evaluators": 2}, **slow)


def mtv_islands() -> None:
    plain, islands = {"algorithms": "mtv_sca", "workers": 1}, {"algorithms": "mtv_sca_islands", "workers": 2}
    with Executor() as executor, tempfile.TemporaryDirectory() as folder:
        for microseconds in (2, 10, 30, 100):
            title = f"{microseconds} us objective: mtv_sca, mtv_sca_islands"
            speed_up(title, executor, plain, islands, budget=20_000, **busy(folder, microseconds / 1e6))


def tiny_runs(runs: int) -> dict[str, float]:
    with Executor() as executor:
        settings = {"algorithms": "sca", "problems": "cec2017/f1-f10", "budget": 60}
        timed(executor, runs=50, **settings)
        watch = timed(executor, runs=runs // 10, **settings)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return {"processor": 1e3 * watch.processor / runs, "wall": 1e3 * watch.seconds / runs, "peak": peak}


def driver() -> None:
    for runs in (5_000, 50_000):  # each in a new process, for its peak memory
        found = json.loads(subprocess.check_output([sys.executable, __file__, "--tiny-runs", str(runs)]))
        print(
            f"{runs:>7,} tiny runs: {found['processor']:.2f} ms of the driver's CPU and {found['wall']:.2f} ms of "
            f"waiting per run; its peak memory is {found['peak']:.0f} MiB"
        )


def main() -> None:
    parts = {part.__name__: part for part in (second_core, mtv_islands, driver)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--tiny-runs", type=int, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.tiny_runs:
        print(json.dumps(tiny_runs(arguments.tiny_runs)))
        return
    for name in [arguments.only] if arguments.only else parts:
        parts[name]()


if __name__ == "__main__":
    main()
