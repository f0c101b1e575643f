"""What a worker is asked to do. Each call is complete in itself, so it can be repeated anywhere."""

import pickle
from contextlib import AbstractContextManager
from typing import NamedTuple

import cloudpickle
import numpy as np

from raysca.cluster.watchdog import limited
from raysca.cluster.work import TaskFailed
from raysca.core.arrays import Floats
from raysca.core.problem import Measure, Values
from raysca.core.run import Course
from raysca.problems.source import ProblemSource
from raysca.store.run_files import encode
from raysca.study.plan import Cell


class UnusableStateError(TaskFailed):
    """A run's pickled state cannot be loaded."""


class Leg(NamedTuple):
    """How far a run got. `data` is its file for the store once it is finished, and until then its state."""

    finished: bool
    evaluations: int
    data: bytes


def restore(cell: Cell, state: bytes) -> Course:
    cell.contender.prepare()
    cell.source.load()  # the state may refer to the modules of either
    try:
        return pickle.loads(state)
    except Exception as error:  # a class may be gone, or a library another
        raise UnusableStateError(f"{type(error).__name__}: {error}") from None


def leg_of(cell: Cell, run: int, course: Course) -> Leg:
    if course.done:
        return Leg(True, course.evaluations, encode(course.outcome(), run, cell.seed_of(run), course.seconds))
    return Leg(False, course.evaluations, cloudpickle.dumps(course))


def _measuring(source: ProblemSource, timeout: float | None) -> AbstractContextManager[Measure]:
    """Built-in problems have no time limit: they do not hang, but their first call may compile."""
    return limited(source.load(), timeout if source.users_code else None)


def advance_run(cell: Cell, run: int, state: bytes | None, seconds: float, timeout: float | None) -> Leg:
    """Start or continue a run, for about `seconds` at most."""
    course = cell.course(run) if state is None else restore(cell, state)
    with _measuring(cell.source, timeout) as measure:
        course.advance(measure, seconds)
    return leg_of(cell, run, course)


def advance_island(cell: Cell, state: bytes, seconds: float, timeout: float | None) -> bytes:
    """Take an island to its next meeting, or as far as `seconds` allow."""
    island = restore(cell, state)
    with _measuring(cell.source, timeout) as measure:
        island.advance(measure, seconds)
    return cloudpickle.dumps(island)


def evaluate(source: ProblemSource, timeout: float | None, x: Floats) -> Values:
    with _measuring(source, timeout) as measure, np.errstate(all="ignore"):
        return measure(x.copy())
