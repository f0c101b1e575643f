"""Brest, Sepesy Maucec and Boskovic (2017), Single objective real-parameter optimization: algorithm jSO."""

import math
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.evolution._lshade_base import MAX_ARCHIVE_RATE, MAX_MEMORY, LSHADEBase
from raysca.algorithms.operators.differential import Repair, current_to_pbest_bin
from raysca.algorithms.operators.success_history import TERMINAL, SuccessHistory, lehmer_mean
from raysca.core.algorithm import Steps, parameter
from raysca.core.search import Search


@dataclass
class JSO(LSHADEBase):
    """jSO: L-SHADE with a weighted mutation and staged limits on F and CR (Brest et al. 2017)."""

    memory: int = parameter(5, low=2, high=MAX_MEMORY)
    p: float = parameter(0.25, low=0, high=1)  # at the start; it falls to half of that
    archive_rate: float = parameter(1.0, low=0, high=MAX_ARCHIVE_RATE)
    repair: Repair = "midpoint"

    stream_key = "Jso"

    def population_size(self, dim: int) -> int:
        dim = max(dim, 2)  # the formula leaves one variable with no members
        return self.population or round(25 * math.log(dim) * math.sqrt(dim))

    def start(self, s: Search) -> Steps:
        yield from super().start(s)
        self.history = SuccessHistory(self.memory, f=0.3, cr=0.8)

    def generation(self, s: Search) -> Steps:
        history, progress = self.history, s.progress
        history.f[-1] = history.cr[-1] = 0.9  # the last slot never learns
        _, f, cr = history.draw(s.rng, s.size)
        if progress < 0.5:
            cr = np.maximum(cr, 0.7 if progress < 0.25 else 0.6)
        if progress < 0.6:
            f = np.minimum(f, 0.7)
        if progress < 0.2:
            weight = 0.7
        elif progress < 0.4:
            weight = 0.8
        else:
            weight = 1.2
        p = self.p * (1 - progress / 2)
        trials = current_to_pbest_bin(s, self.archive.x, p, f, cr, self.repair, weight, pbest_differs=progress < 0.5)
        fitness = yield trials
        gains = self.archive.select(s, trials, fitness, ties=True)

        mean_f, mean_cr = lehmer_mean(f, gains), lehmer_mean(cr, gains)
        if mean_cr == 0:
            mean_cr = TERMINAL
        if not math.isnan(mean_f):
            history.write((history.f[history.slot] + mean_f) / 2, (history.cr[history.slot] + mean_cr) / 2)
        self.shrink(s)
