"""Fitness values as bounded numbers, whether they are infinite, constant, negative or huge."""

import math

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.jit import kernel


@kernel
def min_max_scaled(fitness: Floats) -> Floats:
    """(f - best) / (worst - best) over the finite values, so from 0 to 1. Infinity gives 1; equal values give 0."""
    best, worst = math.inf, -math.inf
    for value in fitness:
        if value < math.inf:
            best, worst = min(best, value), max(worst, value)
    half_range = worst / 2 - best / 2  # the whole range may overflow
    scaled = np.empty(len(fitness))
    for i in range(len(fitness)):
        if fitness[i] < math.inf:
            scaled[i] = (fitness[i] / 2 - best / 2) / half_range if half_range > 0 else 0.0
        else:
            scaled[i] = 1.0
    return scaled


def linear_weights(fitness: Floats) -> Floats:
    """Weights that sum to 1 and fall linearly to 0 at the worst value. They are equal if all values are."""
    weights = 1 - min_max_scaled(fitness)
    total = weights.sum()
    return weights / total if total > 0 else np.full(len(fitness), 1 / len(fitness))


def reciprocal_weights(fitness: Floats) -> Floats:
    """Weights that sum to 1, in proportion to 1 / f. Where that has no meaning, as at f <= 0, `linear_weights`."""
    best = fitness.min()
    if not 0 < best < math.inf:
        return linear_weights(fitness)
    weights = best / fitness
    return weights / weights.sum()
