"""The one run loop: it alone counts evaluations, decodes variables, applies the policy and keeps the best point."""

import copy
import math
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass, field
from types import GeneratorType

import numpy as np

from raysca.core.algorithm import Algorithm, Steps, stream_key_of
from raysca.core.arrays import Floats
from raysca.core.budget import Budget
from raysca.core.errors import InputError
from raysca.core.jit import kernel, unchecked
from raysca.core.limits import MAX_COORDINATES
from raysca.core.policy import Policy
from raysca.core.problem import Measure, Problem, Values
from raysca.core.record import BestRecord, Outcome
from raysca.core.search import Best, Search, count_outside
from raysca.core.seeds import stream

# Yields design values (n, dim) and is sent what the problem says of them.
Batches = Generator[Floats, Values, None]

_POINTS = (np.float64, 2)
_MAX_IDLE_GENERATIONS = 10_000


@dataclass(frozen=True)
class RunSetup:
    """What decides a run besides its algorithm. `x0` holds design values for the first members."""

    problem: Problem
    budget: Budget
    seed: int
    policy: Policy = field(default_factory=Policy)
    x0: Floats | None = None


class BaseRun(ABC):
    """A run on one population or on islands. Between calls of `step` it can be pickled; it holds no objective."""

    record: BestRecord
    seconds = 0.0

    @property
    @abstractmethod
    def evaluations(self) -> int: ...

    @property
    @abstractmethod
    def generations(self) -> int: ...

    @property
    @abstractmethod
    def done(self) -> bool: ...

    @abstractmethod
    def step(self) -> Batches:
        """One generation of one population."""

    def best_so_far(self) -> BestRecord:
        """A record whose latest entry is the best point, also between the migrations of islands."""
        return self.record

    def outcome(self) -> Outcome:
        return self.record.outcome(self.evaluations, self.generations)

    @property
    def can_step(self) -> bool:
        """Whether a step can be taken now."""
        return not self.done

    def batches(self, seconds: float = math.inf) -> Batches:
        """Steps for as long as the run can take them, or until one ends after `seconds`."""
        began = time.perf_counter()
        while self.can_step:
            yield from self.step()
            if time.perf_counter() - began >= seconds:
                break
        self.seconds += time.perf_counter() - began

    def advance(self, measure: Measure, seconds: float = math.inf) -> None:
        """Evaluate `batches(seconds)` in this process."""
        batches = self.batches(seconds)
        with np.errstate(all="ignore"):
            design = next(batches, None)
            while design is not None:
                values = measure(design)
                try:
                    design = batches.send(values)
                except StopIteration:
                    break


class Run(BaseRun):
    """One population, driven by one algorithm."""

    def __init__(self, algorithm: Algorithm, setup: RunSetup, island: int = 0) -> None:
        problem, space = setup.problem, setup.problem.space
        size = algorithm.population_size(space.dim)
        check_size(size, space.dim)
        # The first population comes from a stream of its own, so that algorithms share it.
        unit = stream(setup.seed, "population", island).random((size, space.dim))
        x = np.minimum(space.search_lower + (space.search_upper - space.search_lower) * unit, space.search_upper)
        if setup.x0 is not None and island == 0:
            x[: len(setup.x0)] = space.encode(setup.x0[:size])

        self.algorithm = copy.deepcopy(algorithm)
        rng = stream(setup.seed, "algorithm", stream_key_of(type(algorithm)), island)
        self.search = Search(x, space.search_lower, space.search_upper, rng, setup.budget)
        self.record = BestRecord(space.dim, problem.maximize, setup.policy.tolerance)
        self.budget = setup.budget
        self.started = False
        self.pause_at: float = math.inf  # the generation after which an island waits for the others
        self._space, self._policy, self._maximize = space, setup.policy, problem.maximize
        self._noise = (problem.noise, stream(setup.seed, "noise", island)) if problem.noise else None
        self._idle_generations = 0

    @property
    def evaluations(self) -> int:
        return self.search.evaluations

    @property
    def generations(self) -> int:
        return self.search.generations

    @property
    def done(self) -> bool:
        if self.budget.evaluations is None:
            return self.search.generations == self.budget.iterations
        return self.search.evaluations >= self.budget.evaluations

    @property
    def can_step(self) -> bool:
        return not self.done and (self.search.generations < self.pause_at or not self.started)

    def step(self) -> Batches:
        s, steps = self.search, self._steps()
        # Looked up once: an algorithm may propose millions of single points.
        decode, record_batch, box = self._space.decode, self._record_batch, s.box
        outside = unchecked(count_outside, _POINTS, _POINTS)
        limit = sys.maxsize if self.budget.evaluations is None else self.budget.evaluations
        before = s.evaluations
        proposed = next(steps, None)
        while proposed is not None:
            x = np.ascontiguousarray(proposed, np.float64)
            if x.ndim != 2 or outside(x, box):
                raise self._invalid_points_error(x)
            over_budget = s.evaluations + len(x) > limit
            if over_budget:
                x = x[: limit - s.evaluations]
            if len(x):
                design = decode(x)
                values = yield design
                fitness = record_batch(x, design, values)
            else:
                fitness = np.empty(0)
            if over_budget:
                break
            try:
                proposed = steps.send(fitness)
            except StopIteration:
                break
        self._idle_generations = self._idle_generations + 1 if s.evaluations == before else 0
        if self._idle_generations > _MAX_IDLE_GENERATIONS:
            raise self._algorithm_error(f"proposed no point in {_MAX_IDLE_GENERATIONS:,} generations")
        if self.started:  # the first population is no generation
            s.generations += 1
        self.started = True

    def _steps(self) -> Steps:
        steps = self.algorithm.generation(self.search) if self.started else self.algorithm.start(self.search)
        if isinstance(steps, GeneratorType):
            return steps
        if steps is None and not self.started:  # a `start` that only sets state
            return Algorithm.start(self.algorithm, self.search)
        raise self._algorithm_error("must yield its points: fitness = yield points")

    def _record_batch(self, x: Floats, design: Floats, values: Values) -> Floats:
        """Count a batch, note any new best, and return its fitness."""
        s, record = self.search, self.record
        f, g, h = values
        count = len(f)
        if self._noise:
            noise, rng = self._noise
            f = f + noise(rng, count)
        if self._maximize:
            f = -f
        if g is None and h is None:
            fitness, lowest = f, _lowest(f)
            if not lowest >= record.merit:  # also while the record is empty, and its merit NaN
                record.add(s.evaluations, design, f, f, np.zeros(count))
        else:
            fitness, merit, violation = self._policy.apply(f, g, h)
            lowest = _lowest(fitness)
            if not _lowest(merit) >= record.merit:
                record.add(s.evaluations, design, merit, f, violation)
        if lowest < s.best.fitness:
            s.best = Best(x[fitness.argmin()].copy(), lowest)
        s.evaluations += count
        return fitness

    def _invalid_points_error(self, x: Floats) -> InputError:
        if x.ndim != 2 or x.shape[1] != self._space.dim:
            return self._algorithm_error(f"must yield points of shape (n, {self._space.dim}), not {x.shape}")
        return self._algorithm_error("proposed a point outside the box, or NaN; pass points through s.clip")

    def _algorithm_error(self, what: str) -> InputError:
        return InputError(f"{type(self.algorithm).__name__} {what}.")


def check_size(members: int, dim: int) -> None:
    if members * dim > MAX_COORDINATES:
        raise InputError(f"{members:,} members in {dim:,} dimensions exceed the limit of {MAX_COORDINATES:,} values.")


def _lowest(fitness: Floats) -> float:
    """Also makes whatever is not finite the worst, in place."""
    if len(fitness) == 1:  # spares one point the call of a kernel
        only = fitness.item()
        if math.isfinite(only):
            return only
    return _replace_non_finite(fitness)


@kernel
def _replace_non_finite(fitness: Floats) -> float:
    lowest = math.inf
    for i in range(len(fitness)):
        if not math.isfinite(fitness[i]):
            fitness[i] = math.inf
        lowest = min(lowest, fitness[i])
    return lowest
