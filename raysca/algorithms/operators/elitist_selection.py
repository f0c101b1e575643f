"""Selection from the members and some newcomers together."""

import numpy as np

from raysca.core.arrays import Floats


def fittest(x: Floats, fitness: Floats, newcomers: Floats, their_fitness: Floats) -> tuple[Floats, Floats]:
    """The best `len(x)` of both sets with their fitness, best first. Ties go to `x`."""
    pooled = np.concatenate((fitness, their_fitness))
    kept = pooled.argsort(kind="stable")[: len(x)]
    return np.concatenate((x, newcomers)).take(kept, axis=0), pooled[kept]
