"""Works an algorithm one generation at a time, so that a test can redo that generation by hand."""

import copy
from types import SimpleNamespace

import numpy as np

from raysca.core.base_run import RunSetup
from raysca.core.budget import Budget
from raysca.core.problem import Problem
from raysca.core.run import Run

LOWER, UPPER = -10.0, 20.0


def bowl(x):
    """A sphere whose centre is away from the origin and from the centre of the box."""
    return np.square(np.asarray(x) - 3.0).sum(axis=-1)


def clip(value):
    return min(max(value, LOWER), UPPER)


class Stepper:
    """A run on `bowl` that has evaluated its first population and then `generations` more."""

    def __init__(self, algorithm, dim=3, budget=100, generations=0, seed=1):
        self.problem = Problem([(LOWER, UPPER)] * dim, bowl, vectorized=True)
        self.run = Run(algorithm, RunSetup(self.problem, Budget(budget), seed))
        self.search, self.algorithm = self.run.search, self.run.algorithm
        for _ in range(generations + 1):
            self.step()

    def before(self):
        """Copies of the state from which the next generation starts; `rng` replays its random numbers."""
        s = self.search
        state = {"x": s.x, "fitness": s.fitness, "best": s.best.x, "progress": s.progress, "rng": s.rng}
        return SimpleNamespace(**copy.deepcopy(state | {"algorithm": self.algorithm}))

    def step(self):
        """Run one generation and return the batches that it evaluated."""
        batches = []

        def measure(x):
            batches.append(x.copy())
            return self.problem.measure(x)

        self.run.advance(measure, seconds=0)
        return batches
