"""How busy one driver keeps many actors, with tracking on. The objective sleeps, so few cores will do."""

import argparse
import tempfile
import time
from pathlib import Path

from raysca.cluster.executor import Executor
from raysca.study.driver import run_study
from raysca.study.folder import with_locations
from raysca.study.plan import make_plan
from raysca.study.progress import Progress, RunCounts
from raysca.study.settings import settings_from

RUN_SECONDS, BATCHES, POPULATION, RUNS_PER_CELL = 0.5, 5, 30, 50
TASK = f"""
import time
bounds = [(-5, 5)] * 10
vectorized = True
def objective(x):
    time.sleep({RUN_SECONDS / BATCHES})
    return (x * x).sum(axis=-1)
"""


class Stopwatch(Progress):
    """Runs from the moment when all actors have started to the last result."""

    started: float | None = None

    def begin(self, counts: RunCounts) -> None:
        self.began = time.perf_counter()

    def update(self, counts: RunCounts) -> None:
        if self.started is None and counts.actors_started >= counts.actors:
            self.started, self.processor = time.perf_counter(), time.process_time()
            self.runs_in_start = counts.finished

    def end(self, counts: RunCounts) -> None:
        self.ended, self.processor_at_end = time.perf_counter(), time.process_time()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--actors", type=int, default=64, help="each takes about 0.15 GB")
    parser.add_argument("--seconds", type=float, default=120, help="that the study would ideally take")
    arguments = parser.parse_args()
    cells = round(arguments.actors * arguments.seconds / RUN_SECONDS / RUNS_PER_CELL)
    with tempfile.TemporaryDirectory() as folder, Executor() as executor:
        Path(folder, "sleep.py").write_text(TASK)
        settings = {
            "algorithms": {f"sca{cell}": {"name": "sca", "a": 1 + cell / cells} for cell in range(cells)},
            "problems": f"{folder}/sleep.py",
            "population": POPULATION,
            "budget": BATCHES * POPULATION,
            "runs": RUNS_PER_CELL,
            "workers": arguments.actors,
            "out": f"{folder}/out",
            "report": False,
            "tracking": {"uri": f"{folder}/mlflow.db"},
        }
        watch = Stopwatch()
        result = run_study(make_plan(with_locations(settings_from(settings))), executor, watch)
        afterwards = time.perf_counter() - watch.ended
    if result.failures or not result.links:
        raise SystemExit("Runs or tracking failed.")
    if watch.started is None or watch.runs_in_start > 0.8 * result.counts.finished:
        raise SystemExit("Most of the study was over before all actors had started. Raise --seconds.")
    runs, seconds = result.counts.finished - watch.runs_in_start, watch.ended - watch.started
    print(f"{arguments.actors} actors started in {watch.started - watch.began:.0f} s.")
    print(f"Then {runs:,} runs took {seconds:.1f} s: {runs * RUN_SECONDS / arguments.actors / seconds:.1%} of ideal.")
    print(f"The driver used {1e3 * (watch.processor_at_end - watch.processor) / runs:.1f} ms of CPU per run.")
    print(f"The tables and the rest of tracking, for {cells} cells, took {afterwards:.0f} s more.")


if __name__ == "__main__":
    main()
