"""MTV-SCA (Nadimi-Shahraki et al. 2024) with each of its five trial vector producers on an island."""

import copy
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from raysca.algorithms.operators.multi_trial import STRATEGIES, ChaoticMaps, pool_trials, redraw_near_bounds
from raysca.algorithms.operators.sine_cosine import sine_cosine_move
from raysca.algorithms.sine_cosine._mtv_base import MIN_DONORS, MTVSCABase, WinnerRule
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.base_run import RunSetup
from raysca.core.budget import Budget
from raysca.core.island_run import IslandAlgorithm, IslandRun
from raysca.core.run import Run
from raysca.core.search import Search
from raysca.core.seeds import stream

PRODUCERS = ("S1", "S2", "S3", "S4", "SC")


@dataclass
class MTVSCAIslands(MTVSCABase, IslandAlgorithm):
    """MTV-SCA with its five producers as islands, with a migration every `interval` generations."""

    snapshot: float = parameter(0.0, low=0, high=100)  # donors borrowed from other islands, per own member

    min_population: ClassVar[int] = 8
    islands: ClassVar[int] = len(PRODUCERS)
    stream_key = "MultiTrialIslands"

    def island_run(self, setup: RunSetup) -> IslandRun:
        return _ProducerIslands(self, setup)


class _Producer(Algorithm):
    """One producer between two migrations."""

    stream_key = "_Producer"

    def __init__(self, settings: MTVSCAIslands, number: int, members: int) -> None:
        self.population = members
        self.settings = settings
        self.number = number  # its index in PRODUCERS
        self.maps = ChaoticMaps(settings.chebyshev, settings.sinusoidal)
        self.other_members = np.empty((0, 0))  # the other islands' members, as at the last migration
        self.progress = self.progress_per_generation = 0.0
        self.improved = self.tried = 0

    def generation(self, s: Search) -> Steps:
        if self.number in STRATEGIES:
            members = s.x
            borrowed = max(round(self.settings.snapshot * s.size), MIN_DONORS - s.size)
            if borrowed:
                members = np.concatenate([s.x, s.rng.permutation(self.other_members)[:borrowed]])
            strategies = np.full(s.size, self.number)
            donor_counts = np.full(len(STRATEGIES), len(members))
            mask_rows = s.rng.permutation(s.size + len(self.other_members))
            trials = pool_trials(
                s, members, strategies, donor_counts, mask_rows, self.maps, self.progress, self.settings.shuffle_mask
            )
        else:
            trials = sine_cosine_move(s.rng, s.x, s.best.x, self.settings.a * (1 - self.progress))
        fitness = yield redraw_near_bounds(s, trials)
        self.improved += int(np.count_nonzero(s.keep_better(trials, fitness)))
        self.tried += s.size
        self.maps.advance()
        self.progress += self.progress_per_generation


class _ProducerIslands(IslandRun):
    """At each migration: applies the winner rule, redistributes the members and allots the next evaluations."""

    def __init__(self, settings: MTVSCAIslands, setup: RunSetup) -> None:
        self._settings = settings
        self._winner_rule = WinnerRule()
        self._size = settings.population_size(setup.problem.dim)
        self._budget = setup.budget.evaluations or self._size * ((setup.budget.iterations or 0) + 1)
        self._rng = stream(setup.seed, "meetings")  # the key is part of the seed
        sizes = self._sizes()
        producers = [_Producer(settings, number, size) for number, size in enumerate(sizes)]
        islands = [Run(producer, replace(setup, budget=Budget(0)), number) for number, producer in enumerate(producers)]
        super().__init__(islands, setup)
        # The same first population as that of the plain algorithm.
        first = Run(Algorithm(self._size), setup).search.x
        for island, x in zip(islands, np.split(first, np.cumsum(sizes)[:-1]), strict=True):
            island.search.x = x.copy()
        self._allot_budgets(sizes, generations=1)

    def migrate(self) -> None:
        if self.evaluations == self._budget:
            return
        for island in self.islands:
            producer = _producer_of(island)
            if producer.number in STRATEGIES:
                self._winner_rule.count_pool(producer.improved, producer.tried)
            else:
                self._winner_rule.count_sine_cosine(producer.improved, producer.tried)
        self._winner_rule.decide()

        x = np.concatenate([island.search.x for island in self.islands])
        fitness = np.concatenate([island.search.fitness for island in self.islands])
        best = min((island.search.best for island in self.islands), key=lambda best: best.fitness)
        sizes = self._sizes()
        owners = self._rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
        for number, island in enumerate(self.islands):
            own = owners == number
            s = island.search
            s.x, s.fitness = x[own], fitness[own]
            s.best = copy.copy(best)
            producer = _producer_of(island)
            producer.other_members = x[~own]
            producer.improved = producer.tried = 0
            producer.progress = self.evaluations / self._budget
            producer.progress_per_generation = self._size / self._budget
        self._allot_budgets(sizes, self._settings.interval)

    def _sizes(self) -> list[int]:
        """The number of members of each producer, which is at least 1."""
        sine_cosine = self._winner_rule.sine_cosine_members(self._size, self._settings.share)
        pool = min(max(self._size - sine_cosine, len(STRATEGIES)), self._size - 1)
        each, extra = divmod(pool, len(STRATEGIES))
        pool_sizes = [each + 1 if strategy < extra else each for strategy in STRATEGIES]
        return [*pool_sizes, self._size - pool]

    def _allot_budgets(self, sizes: list[int], generations: int) -> None:
        """Raise each island's budget by so many generations, or by its part of what the run has left."""
        spent = self.evaluations
        whole, rest = divmod(min(self._budget - spent, generations * self._size), self._size)
        for name, island, size in zip(PRODUCERS, self.islands, sizes, strict=True):
            island.shared_progress = spent / self._budget
            island.budget = Budget(island.evaluations + whole * size + min(rest, size))
            rest -= min(rest, size)
            self.shares.append((spent, name, size / self._size))


def _producer_of(island: Run) -> _Producer:
    assert isinstance(island.algorithm, _Producer)
    return island.algorithm
