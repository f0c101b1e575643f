"""Elitist selection: the best of the members and their offspring together survive."""

import numpy as np

from raysca.core.arrays import Floats


def fittest(x: Floats, fitness: Floats, offspring: Floats, offspring_fitness: Floats) -> tuple[Floats, Floats]:
    """The best `len(x)` of both sets with their fitness, best first. Ties go to `x`."""
    pooled = np.concatenate((fitness, offspring_fitness))
    kept = pooled.argsort(kind="stable")[: len(x)]
    return np.concatenate((x, offspring)).take(kept, axis=0), pooled[kept]
