"""Zhao, Zhang and Wang (2020), Manta ray foraging optimization: an effective bio-inspired optimizer for engineering
applications.
"""

import math
from dataclasses import dataclass

import numpy as np

from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.jit import kernel
from raysca.core.search import Search


@dataclass
class MRFO(Algorithm):
    """Manta ray foraging optimisation (Zhao et al. 2020)."""

    population: int | None = 30
    somersault: float = parameter(2.0, low=0)  # S, the range of a somersault

    stream_key = "MantaRayForaging"

    def generation(self, s: Search) -> Steps:
        best = s.best.x  # serves both halves of the generation
        choices = s.rng.random((3, s.size))  # per ray: cyclone or chain, the cyclone's centre, and r1 of beta
        r = s.rng.random((3, s.size, s.dim))
        yield from _repair_and_select(s, _forage(s.x, best, s.progress, choices, r, s.uniform(s.size)))
        r = s.rng.random((2, s.size, 1))
        yield from _repair_and_select(s, s.x + self.somersault * (r[0] * best - r[1] * s.x))  # Eq. 8


@kernel
def _forage(x: Floats, best: Floats, progress: float, choices: Floats, r: Floats, random_points: Floats) -> Floats:
    trials = np.empty(x.shape)
    for i in range(x.shape[0]):
        in_cyclone = choices[0, i] < 0.5
        food = random_points[i] if in_cyclone and choices[1, i] >= progress else best
        ahead = x[i - 1] if i > 0 else food
        beta = 2 * math.exp(choices[2, i] * (1 - progress)) * math.sin(2 * math.pi * choices[2, i])
        for j in range(x.shape[1]):
            following = r[0, i, j] * (ahead[j] - x[i, j])
            gap = food[j] - x[i, j]
            if in_cyclone:
                trials[i, j] = food[j] + following + beta * gap  # Eqs. 4 and 7
            else:
                alpha = 2 * r[1, i, j] * math.sqrt(-math.log(1 - r[2, i, j]))
                trials[i, j] = x[i, j] + following + alpha * gap  # Eq. 1
    return trials


def _repair_and_select(s: Search, trials: Floats) -> Steps:
    """Redraw the coordinates that left the box, and keep the trials that are better."""
    inside = s.clip(trials) == trials
    if not inside.all():
        trials = np.where(inside, trials, s.uniform(s.size))
    fitness = yield trials
    s.keep_better(trials, fitness)
