"""A few generations of each algorithm and a batch of each built-in problem, before the study proper.

That compiles the kernels once rather than in every actor, finds faults in users' algorithms, and prices the study.
"""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from numba.core import event

from raysca.cluster.work import TaskFailed
from raysca.core.arrays import Floats
from raysca.core.budget import Budget
from raysca.core.errors import InputError
from raysca.core.migration import Islands, start_course
from raysca.core.problem import Problem, Values
from raysca.core.run import Setup
from raysca.files.digest import digest
from raysca.problems.source import ProblemSource
from raysca.study.plan import Cell

_GENERATIONS = 6
_POINTS = 64
_TRIES = 3  # the quickest counts: the first may compile, and finds the processor's caches cold
_LARGEST_DIM = 100  # rehearsed; costs are scaled up from there


@dataclass
class _AlgorithmCost:
    seconds: float  # per evaluation
    batch: float  # points per call of the objective
    evaluations: float  # per generation


@dataclass
class ProblemCost:
    """In seconds."""

    point: float = 0.0
    call: float = 0.0


@dataclass
class Costs:
    """Rough costs per evaluation."""

    problems: dict[ProblemSource, ProblemCost] = field(default_factory=dict)
    algorithms: dict[tuple[str, int], _AlgorithmCost] = field(default_factory=dict)

    def evaluations(self, cell: Cell) -> float:
        """Of one run."""
        per_generation = self.algorithms[_key(cell)].evaluations * cell.islands.count
        return cell.budget.evaluations or per_generation * ((cell.budget.iterations or 0) + 1)

    def seconds(self, cell: Cell) -> float:
        """Of one run."""
        algorithm, problem = self.algorithms[_key(cell)], self.problems.get(cell.source, ProblemCost())
        return self.evaluations(cell) * (algorithm.seconds + problem.point + problem.call / algorithm.batch)

    def rehearse(self, cells: Iterable[Cell], on_compile: Callable[[], None] = lambda: None) -> None:
        with event.install_listener("numba:compile", _Compiling(on_compile)):
            for cell in cells:
                if _key(cell) not in self.algorithms:
                    tries = (_algorithm_cost(cell) for _ in range(_TRIES))
                    self.algorithms[_key(cell)] = min(tries, key=lambda cost: cost.seconds)
                if cell.source not in self.problems and not cell.source.users_code:
                    self.problems[cell.source] = _problem_cost(cell)


class _Compiling(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback = callback

    def on_start(self, event: object) -> None:
        self._callback()

    def on_end(self, event: object) -> None:
        pass


def _key(cell: Cell) -> tuple[str, int]:
    return digest(cell.contender.method, cell.contender.version.digest, cell.contender.parameters), cell.source.dim


class _Bowl:
    """A stand-in objective that counts its calls and their time."""

    calls, seconds = 0, 0.0

    def __call__(self, x: Floats) -> Values:
        began = time.thread_time()
        f = np.square(x - 0.3).sum(axis=1)
        self.calls += 1
        self.seconds += time.thread_time() - began
        return f, None, None


def _algorithm_cost(cell: Cell) -> _AlgorithmCost:
    dim, bowl = min(cell.source.dim, _LARGEST_DIM), _Bowl()
    try:
        algorithms = cell.contender.algorithms()
        setup = Setup(Problem([(-1, 1)] * dim, bowl), Budget(iterations=_GENERATIONS), seed=0)
        course = start_course(algorithms, setup, Islands(count=len(algorithms)))
        began = time.thread_time()
        course.advance(bowl)
    except Exception as error:
        if not cell.contender.users_code:
            raise
        raise InputError(f"{cell.contender.users_code}: {TaskFailed.of(error).cause}") from error
    seconds = (time.thread_time() - began - bowl.seconds) / course.evaluations * cell.source.dim / dim
    per_generation = course.evaluations / len(algorithms) / (_GENERATIONS + 1)
    # The first population is one batch even where all later points come singly.
    later = max(course.evaluations - algorithms[0].population_size(dim), 1) / max(bowl.calls - 1, 1)
    return _AlgorithmCost(seconds, later, per_generation)


def _problem_cost(cell: Cell) -> ProblemCost:
    problem = cell.source.load()
    space = problem.space
    x = np.random.default_rng(0).uniform(space.search_lower, space.search_upper, (_POINTS, space.dim))

    def seconds(points: Floats) -> float:
        began = time.thread_time()
        f, g, h = problem.measure(space.decode(points))
        if g is not None or h is not None:
            cell.policy.judge(f, g, h)
        return time.thread_time() - began

    with np.errstate(all="ignore"):
        one, many = (min(seconds(points) for _ in range(_TRIES)) for points in (x[:1], x))
    point = max(many - one, 0.0) / (_POINTS - 1)
    return ProblemCost(point, max(one - point, 0.0))
