"""Several populations that make up one run and exchange members at fixed generations."""

import math
import time
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from raysca.core.algorithm import Algorithm
from raysca.core.base_run import BaseRun, Batches, Failures, RunSetup
from raysca.core.record import BestRecord, Outcome
from raysca.core.run import Run
from raysca.core.values import Measure


class IslandRun(BaseRun):
    """Between migrations the islands are independent, so they may advance in any order and in any process."""

    def __init__(self, islands: list[Run], setup: RunSetup) -> None:
        super().__init__(setup)
        self.islands = islands
        for island in islands:  # it is the whole run that stops, at a migration
            island.stop_rule = None
        self.shares: list[tuple[int, str, float]] = []
        self._spent = np.zeros(len(islands), dtype=np.int64)  # by each island, at the last migration
        self._relaxed_until = 0

    @property
    def evaluations(self) -> int:
        return sum(island.evaluations for island in self.islands)

    @property
    def generations(self) -> int:
        return max(island.generations for island in self.islands)

    @property
    def done(self) -> bool:
        return self.stopped is not None or all(island.done for island in self.islands)

    @property
    def failures(self) -> Failures:
        own = [island.failures for island in self.islands if island.failures.number]
        return Failures(sum(each.number for each in own), own[0].first_cause) if own else Failures()

    def advance(self, measure: Measure, seconds: float = math.inf) -> None:
        deadline = time.perf_counter() + seconds
        while self.can_step:
            island = next(island for island in self.islands if island.can_step)
            before = island.seconds
            island.advance(measure, deadline - time.perf_counter())
            self.seconds += island.seconds - before
            self.migrate_if_due()
            if time.perf_counter() >= deadline:
                break

    def step(self) -> Batches:
        yield from next(island for island in self.islands if island.can_step).step()
        self.migrate_if_due()

    def migrate_if_due(self) -> None:
        """Migrate if every island has reached its pause."""
        if not any(island.can_step for island in self.islands):
            self._merge_records()
            is_relaxed = any(island.relaxed_until == island.evaluations > 0 for island in self.islands)
            self._relaxed_until = self.evaluations if is_relaxed else self._relaxed_until
            self._check_stop_rule(self._relaxed_until)
            if not self.stopped:
                self.migrate()

    @abstractmethod
    def migrate(self) -> None:
        """Exchange members, and set when the islands pause next."""

    def best_so_far(self) -> BestRecord:
        records = [self.record, *(island.record for island in self.islands)]
        return min((record for record in records if not np.isnan(record.merit)), key=lambda record: record.merit)

    def outcome(self) -> Outcome:
        self._merge_records()
        curves = [island.record.curve(island.evaluations) for island in self.islands if island.evaluations]
        return replace(super().outcome(), islands=curves, shares=list(self.shares))

    def _merge_records(self) -> None:
        """Number the evaluations since the last migration as if the islands had taken turns, one point each."""
        spent = np.array([island.evaluations for island in self.islands])
        fresh = spent - self._spent
        numbered = []
        for number, island in enumerate(self.islands):
            rows = island.record.improvements
            rows = rows[rows[:, 0] > self._spent[number]]
            # By this island's k-th new evaluation, those before it have had k turns and those after it k - 1.
            own_turns = rows[:, :1] - self._spent[number]
            turns = np.where(np.arange(len(spent)) > number, own_turns - 1, own_turns)
            rows[:, 0] = self._spent.sum() + np.minimum(turns, fresh).sum(axis=1)
            numbered.append(np.column_stack([rows, np.full(len(rows), number)]))
        self._spent = spent
        rows = np.concatenate(numbered)  # evaluation, merit, objective, violation, island
        rows = rows[rows[:, 0].argsort()]
        best_before = np.fmin.accumulate(np.concatenate([[self.record.merit], rows[:, 1]]))[:-1]
        rows = rows[~(rows[:, 1] >= best_before)]  # the merit of an empty record is NaN
        if len(rows):
            self.record.extend(rows[:, :4], self.islands[int(rows[-1, 4])].record.x)


@dataclass
class IslandAlgorithm(Algorithm):
    """An algorithm that is made of islands of its own."""

    islands: ClassVar[int]

    def island_run(self, setup: RunSetup) -> IslandRun:
        raise NotImplementedError
