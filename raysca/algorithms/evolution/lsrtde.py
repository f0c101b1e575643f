"""Stanovov and Semenkin (2024), L-SRTDE: success rate-based adaptive differential evolution."""

import math
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.evolution._lshade_base import LinearReductionBase
from raysca.algorithms.operators.differential import crossover_mask
from raysca.algorithms.operators.greedy_selection import Update
from raysca.algorithms.operators.success_history import lehmer_mean
from raysca.core.algorithm import Steps
from raysca.core.arrays import Bools, Floats, Ints
from raysca.core.jit import kernel
from raysca.core.search import Search

_RANK_PRESSURE = 3


@dataclass
class LSRTDE(LinearReductionBase):
    """L-SRTDE: DE steered by its success rate (Stanovov and Semenkin 2024).

    The members are the newest successful trials: each replaces the oldest member at once. A second population, `top`,
    holds the best so far, in order. Trials that cannot affect each other are evaluated together, which changes no
    result. `update="deferred"` evaluates a whole generation together, which changes results.
    """

    update: Update = "immediate"

    members_per_variable = 20
    stream_key = "LSrtde"

    def start(self, s: Search) -> Steps:
        yield from super().start(s)
        order = s.fitness.argsort(kind="stable")
        s.x, s.fitness = s.x[order], s.fitness[order]
        self.top, self.top_fitness = s.x.copy(), s.fitness.copy()
        self.success_rate = 0.5
        self.mean_cr = np.ones(self.memory)
        self.slot = self.oldest = 0

    def generation(self, s: Search) -> Steps:
        size = s.size
        pbest_count = max(2, int(0.7 * size * math.exp(-7 * self.success_rate)))
        u = s.rng.random((5, size))
        normal = s.rng.standard_normal((2, size))
        # Four uniform indices per trial, each below its own limit.
        parents, pbest, r2, slots = (u[:4] * [[size], [pbest_count], [size - 1], [self.memory]]).astype(np.int64)
        r2 += r2 >= pbest  # r2 skips pbest
        # Rank k has the weight exp(-pressure k / size); this inverts that distribution.
        ranks = (np.log1p(u[4] * math.expm1(-_RANK_PRESSURE)) * (-size / _RANK_PRESSURE)).astype(np.int64)
        r1 = s.fitness.argsort(kind="stable").take(ranks, mode="clip")
        f = 0.4 + 0.25 * math.tanh(5 * self.success_rate) + 0.02 * normal[0]
        mask = crossover_mask(s, self.mean_cr[slots] + 0.05 * normal[1])
        top_differences = self.top.take(pbest, axis=0) - self.top.take(r2, axis=0)
        redraws = s.rng.random(mask.shape)
        immediate = self.update == "immediate"

        gains = np.empty(size)
        done = successes = 0
        while done < size:
            oldest = (self.oldest + successes) % size
            trials = _next_trials(
                s.x, oldest, done, parents, r1, f, top_differences, mask, redraws, s.lower, s.upper, immediate
            )
            fitness = yield trials
            successes += _select(s.x, s.fitness, oldest, done, parents, trials, fitness, gains)
            done += len(trials)

        self.success_rate = successes / size
        if successes:
            mean = lehmer_mean(mask.sum(axis=1) / s.dim, gains)  # of the actual crossover rates; NaN if all tied
            self.mean_cr[self.slot] = (self.mean_cr[self.slot] + (mean if mean > 0 else 1.0)) / 2
            self.slot = (self.slot + 1) % self.memory
            self._update_top(s, np.arange(self.oldest, self.oldest + successes) % size)
            self.oldest = (self.oldest + successes) % size
        self._shrink(s)

    def migrated(self, s: Search, members: Ints) -> None:
        self._update_top(s, members)

    def _update_top(self, s: Search, members: Ints) -> None:
        """These new members compete for the places in `top`."""
        fitness = np.concatenate((self.top_fitness, s.fitness[members]))
        best = fitness.argsort(kind="stable")[: s.size]
        self.top = np.concatenate((self.top, s.x.take(members, axis=0))).take(best, axis=0)
        self.top_fitness = fitness[best]

    def _shrink(self, s: Search) -> None:
        size = int(self.planned_size(s))
        if size < s.size:
            survivors = np.sort(s.fitness.argsort(kind="stable")[:size])  # keeps the order of age
            s.x, s.fitness = s.x.take(survivors, axis=0), s.fitness[survivors]
            self.top, self.top_fitness = self.top[:size], self.top_fitness[:size]


@kernel
def _next_trials(
    x: Floats,
    oldest: int,
    first: int,
    parents: Ints,
    r1: Ints,
    f: Floats,
    top_differences: Floats,
    mask: Bools,
    u: Floats,
    lower: Floats,
    upper: Floats,
    immediate: bool,
) -> Floats:
    """x + F (top_pbest - x) + F (x_r1 - top_r2) where the mask says so; what leaves the box is drawn afresh.

    The batch ends before a trial that uses one of the members that the trials ahead of it may replace.
    """
    size, dim = x.shape
    count = 1 if immediate else size
    while first + count < size:
        if (parents[first + count] - oldest) % size < count or (r1[first + count] - oldest) % size < count:
            break
        count += 1
    trials = np.empty((count, dim))
    for k in range(count):
        i = first + k
        parent, donor, scale = parents[i], r1[i], f[i]
        for j in range(dim):
            own = x[parent, j]
            value = own + scale * (top_differences[i, j] + x[donor, j] - own) if mask[i, j] else own
            if value < lower[j] or value > upper[j]:
                value = lower[j] + (upper[j] - lower[j]) * u[i, j]
            trials[k, j] = value if value < upper[j] else upper[j]
    return trials


@kernel
def _select(
    x: Floats,
    fitness: Floats,
    oldest: int,
    first: int,
    parents: Ints,
    trials: Floats,
    trial_fitness: Floats,
    gains: Floats,
) -> int:
    """Fill in the gains. Each trial that is no worse than its parent replaces the oldest member; returns how many."""
    for k in range(len(trials)):
        gains[first + k] = fitness[parents[first + k]] - trial_fitness[k]
    successes = 0
    for k in range(len(trials)):
        if not gains[first + k] < 0:  # NaN, from two infinities, is a tie
            place = (oldest + successes) % len(x)
            successes += 1
            fitness[place] = trial_fitness[k]
            for j in range(x.shape[1]):
                x[place, j] = trials[k, j]
    return successes
