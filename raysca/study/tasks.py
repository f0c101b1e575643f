"""What a worker is asked to do. Each call is complete in itself, so it can be repeated anywhere."""

import pickle
from contextlib import AbstractContextManager
from typing import NamedTuple

import cloudpickle
import numpy as np

from raysca.cluster.tasks import TaskFailed
from raysca.cluster.time_limit import time_limited
from raysca.core.arrays import Floats
from raysca.core.optimum import target_error
from raysca.core.problem import Measure, Values
from raysca.core.run import BaseRun
from raysca.problems.source import ProblemSource
from raysca.store.run_files import encode
from raysca.study.plan import PlannedCell


class UnusableStateError(TaskFailed):
    """A run's pickled state cannot be loaded."""


class RunProgress(NamedTuple):
    """How far a run got. `data` is its file for the store once it is finished, and until then its state."""

    finished: bool
    evaluations: int
    data: bytes
    best: float | None = None  # the best feasible value of an unfinished run


def restore(cell: PlannedCell, state: bytes) -> BaseRun:
    cell.algorithm.prepare()
    cell.source.load()  # the state may refer to the modules of either
    try:
        return pickle.loads(state)
    except Exception as error:  # a class may be gone, or a library another
        raise UnusableStateError(f"{type(error).__name__}: {error}") from None


def progress_of(cell: PlannedCell, run: int, active_run: BaseRun) -> RunProgress:
    if not active_run.done:
        best, _, feasible = active_run.best_so_far().latest()
        return RunProgress(False, active_run.evaluations, cloudpickle.dumps(active_run), best if feasible else None)
    outcome, problem = active_run.outcome(), cell.source.load()
    reached_at = None
    if problem.optimum is not None:
        target = target_error(problem.optimum, problem.error_floor)
        reached_at = active_run.record.evaluations_to_reach(problem.optimum, target)
    encoded = encode(outcome, run, cell.seed_of(run), active_run.seconds, reached_at)
    return RunProgress(True, active_run.evaluations, encoded)


def _measuring(source: ProblemSource, timeout: float | None) -> AbstractContextManager[Measure]:
    """Built-in problems have no time limit: they do not hang, but their first call may compile."""
    return time_limited(source.load(), timeout if source.users_code else None)


def advance_run(cell: PlannedCell, run: int, state: bytes | None, seconds: float, timeout: float | None) -> RunProgress:
    """Start or continue a run, for about `seconds` at most."""
    active_run = cell.start_run(run) if state is None else restore(cell, state)
    with _measuring(cell.source, timeout) as measure:
        active_run.advance(measure, seconds)
    return progress_of(cell, run, active_run)


def advance_island(cell: PlannedCell, state: bytes, seconds: float, timeout: float | None) -> bytes:
    """Take an island to its next migration, or as far as `seconds` allow."""
    island = restore(cell, state)
    with _measuring(cell.source, timeout) as measure:
        island.advance(measure, seconds)
    return cloudpickle.dumps(island)


def evaluate(source: ProblemSource, timeout: float | None, x: Floats) -> Values:
    with _measuring(source, timeout) as measure, np.errstate(all="ignore"):
        return measure(x.copy())
