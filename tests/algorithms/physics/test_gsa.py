import math

import numpy as np
from numpy.testing import assert_allclose
from support.stepping import LOWER, UPPER, Stepper

from raysca.algorithms.physics import gsa


def test_a_shrinking_set_of_heavy_members_attracts_the_others():
    stepper, v, redrawn = (
        Stepper(gsa.GSA(population=5, g0=300, alpha=2), budget=25),
        np.zeros((5, 3)),
        0,
    )
    for attracting in (4, 3, 2, 1):  # round(5 (2 + 98 (1 - t / 5)) / 100)
        old = stepper.before()
        x, f = old.x, old.fitness
        mass = (f - f.max()) / (f.min() - f.max())
        mass /= mass.sum()
        draws = iter((old.rng.bit_generator.random_raw(attracting * 15 // 4 + 1).view(np.uint16) + 0.5) / 65536)
        field = np.zeros((5, 3))
        for k in np.argsort(-mass)[:attracting]:
            for j, i in np.ndindex(3, 5):
                r = next(draws)
                if i != k:
                    field[i, j] += r * mass[k] * (x[k, j] - x[i, j]) / math.dist(x[k], x[i])
        v = old.rng.random((5, 3)) * v + 300 * math.exp(-2 * old.progress) * field
        outside = (x + v < LOWER) | (x + v > UPPER)
        redrawn += outside.sum()
        assert_allclose(stepper.step()[0], np.where(outside, old.rng.uniform(LOWER, UPPER, (5, 3)), x + v))
    assert redrawn


def test_every_source_counts_when_a_large_population_is_worked_in_pieces():
    stepper = Stepper(gsa.GSA(population=1200, g0=1, alpha=0), dim=2, budget=10**9)
    old = stepper.before()
    stepper.step()
    mass = old.fitness.max() - old.fitness
    offsets = old.x[None] - old.x[:50, None]
    directions = offsets / (np.linalg.norm(offsets, axis=2, keepdims=True) + 1e-300)
    mean_pull = 0.5 * np.average(directions, axis=1, weights=mass)
    assert_allclose(stepper.algorithm.velocity[:50], mean_pull, atol=0.03)  # the standard error is about 0.006
