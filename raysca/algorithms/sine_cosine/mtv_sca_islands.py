"""MTV-SCA (Nadimi-Shahraki et al. 2024) with each of its five trial vector producers on an island."""

import copy
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from raysca.algorithms.operators.multi_trial import STRATEGIES, ChaoticMaps, pool_trials, redraw_near_bounds
from raysca.algorithms.operators.sine_cosine import sine_cosine_move
from raysca.algorithms.sine_cosine._mtv_base import MIN_DONORS, MTVSCABase, WinnerRule
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.archipelago import Archipelago, IslandAlgorithm
from raysca.core.budget import Budget
from raysca.core.run import Run, Setup
from raysca.core.search import Search
from raysca.core.seeds import stream

PRODUCERS = ("S1", "S2", "S3", "S4", "SC")


@dataclass
class MTVSCAIslands(MTVSCABase, IslandAlgorithm):
    """MTV-SCA with its five producers as islands that meet every `interval` generations."""

    snapshot: float = parameter(0.0, low=0, high=100)  # donors borrowed from other islands, per own member

    min_population: ClassVar[int] = 8
    islands: ClassVar[int] = len(PRODUCERS)
    stream_key = "MultiTrialIslands"

    def archipelago(self, setup: Setup) -> Archipelago:
        return _ProducerArchipelago(self, setup)


class _Producer(Algorithm):
    """One producer between two migrations."""

    stream_key = "_Producer"

    def __init__(self, settings: MTVSCAIslands, number: int, members: int) -> None:
        self.population, self.settings, self.number = members, settings, number
        self.maps = ChaoticMaps(settings.chebyshev, settings.sinusoidal)
        self.other_members = np.empty((0, 0))  # the other islands' members, as at the last migration
        self.progress = self.progress_per_generation = 0.0
        self.improved = self.tried = 0

    def generation(self, s: Search) -> Steps:
        if self.number in STRATEGIES:
            members = s.x
            if borrowed := max(round(self.settings.snapshot * s.size), MIN_DONORS - s.size):
                members = np.concatenate([s.x, s.rng.permutation(self.other_members)[:borrowed]])
            strategies, donor_counts = np.full(s.size, self.number), np.full(len(STRATEGIES), len(members))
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


class _ProducerArchipelago(Archipelago):
    """Applies the winner rule, deals the members out anew, and allots the evaluations until the next migration."""

    def __init__(self, settings: MTVSCAIslands, setup: Setup) -> None:
        self._settings, self._winner_rule = settings, WinnerRule()
        self._size = settings.population_size(setup.problem.dim)
        self._budget = setup.budget.evaluations or self._size * ((setup.budget.iterations or 0) + 1)
        self._rng = stream(setup.seed, "meetings")
        sizes = self._sizes()
        producers = [_Producer(settings, number, size) for number, size in enumerate(sizes)]
        islands = [Run(producer, replace(setup, budget=Budget(0)), number) for number, producer in enumerate(producers)]
        super().__init__(islands, setup)
        # The same first population as that of the plain algorithm.
        first = Run(Algorithm(self._size), setup).search.x
        for island, x in zip(islands, np.split(first, np.cumsum(sizes)[:-1]), strict=True):
            island.search.x = x.copy()
        self._allot_budgets(sizes, generations=1)

    def meet(self) -> None:
        if self.evaluations == self._budget:
            return
        for island in self.islands:
            producer = _producer_of(island)
            self._winner_rule.count(producer.number in STRATEGIES, producer.improved, producer.tried)
        self._winner_rule.decide()

        x = np.concatenate([island.search.x for island in self.islands])
        fitness = np.concatenate([island.search.fitness for island in self.islands])
        best = min((island.search.best for island in self.islands), key=lambda best: best.fitness)
        sizes = self._sizes()
        owners = self._rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
        for number, island in enumerate(self.islands):
            s, producer, own = island.search, _producer_of(island), owners == number
            s.x, s.fitness, s.best = x[own], fitness[own], copy.copy(best)
            producer.other_members = x[~own]
            producer.improved = producer.tried = 0
            producer.progress = self.evaluations / self._budget
            producer.progress_per_generation = self._size / self._budget
        self._allot_budgets(sizes, self._settings.interval)

    def _sizes(self) -> list[int]:
        """Members of each producer; none is left without."""
        sine_cosine = self._winner_rule.sine_cosine_members(self._size, self._settings.share)
        pool = min(max(self._size - sine_cosine, len(STRATEGIES)), self._size - 1)
        each, extra = divmod(pool, len(STRATEGIES))
        return [*(each + (strategy < extra) for strategy in STRATEGIES), self._size - pool]

    def _allot_budgets(self, sizes: list[int], generations: int) -> None:
        spent = self.evaluations
        whole, rest = divmod(min(self._budget - spent, generations * self._size), self._size)
        for name, island, size in zip(PRODUCERS, self.islands, sizes, strict=True):
            island.budget = Budget(island.evaluations + whole * size + min(rest, size))
            rest -= min(rest, size)
            self.shares.append((spent, name, size / self._size))


def _producer_of(island: Run) -> _Producer:
    assert isinstance(island.algorithm, _Producer)
    return island.algorithm
