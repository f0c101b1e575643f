"""Hussien, Liang, Chen and Lin (2023), A double adaptive random spare reinforced sine cosine algorithm."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from raysca.algorithms.operators.sine_cosine import sine_cosine_move
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search

_MAX_LOG_WEIGHT = 200.0  # the Cauchy exponent is unbounded, and any weight this large ends on the bounds


@dataclass
class RDSCA(Algorithm):
    """Double adaptive random spare reinforced SCA (Hussien et al. 2023)."""

    population: int | None = 30
    a: float = parameter(2.0, low=0)  # the amplitude r1 falls from a to 0
    spare: Literal["copy", "printed"] = "copy"  # whether the random spare changes a copy or the member
    weight: Literal["cauchy", "printed"] = "cauchy"  # whether the counter scales the tangent or, as printed, its angle

    stream_key = "RandomSpare"

    def start(self, s: Search) -> Steps:
        self.stagnation = 0.0  # the paper's s
        s.fitness = yield s.x

    def generation(self, s: Search) -> Steps:
        p = s.progress
        chance = 0.5 + math.atan(1 - p) / math.pi  # that tan(pi (U - 0.5)) < 1 - p
        if self.spare == "copy":
            yield np.where(s.rng.random(s.x.shape) < chance, s.best.x, s.x)
        else:  # Algorithm 1, lines 10 to 16
            members = np.flatnonzero(s.rng.random(s.size) < chance)
            coordinates = s.rng.integers(s.dim, size=len(members))
            s.x[members, coordinates] = s.best.x[coordinates]
            yield s.x

        base = 1 - p if p < 0.5 else 2 - 2 * p  # Eqs. 3 and 4
        angle = math.pi * (s.rng.random() - 0.5)
        if self.weight == "cauchy":
            exponent = 1 - math.tan(angle) * self.stagnation / s.budget
        else:
            exponent = 1 - math.tan(angle * self.stagnation / s.budget)
        weight = math.exp(min(exponent * math.log(base), _MAX_LOG_WEIGHT))
        before = s.best.fitness
        s.x = s.clip(sine_cosine_move(s.rng, s.x, s.best.x, weight * self.a * (1 - p)))  # Eqs. 5 and 6
        s.fitness = yield s.x

        self.stagnation += s.size
        if s.best.fitness < before:
            self.stagnation /= 2
