import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.stepping import Stepper, clip

from raysca.algorithms.swarm.gwo import GWO


def test_a_wolf_moves_to_the_mean_of_its_steps_around_three_leaders():
    stepper = Stepper(GWO(population=6), generations=2)
    old = stepper.before()
    (moved,) = stepper.step()
    leaders, u, a = stepper.algorithm.leaders.x, old.rng.random((3, 2, 6, 3)), 2 * (1 - old.progress)
    assert_array_equal(leaders[0], old.best)
    for i, j in np.ndindex(6, 3):
        total = 0
        for leader, (r1, r2) in zip(leaders[:, j], u[:, :, i, j], strict=True):
            total += leader - (2 * a * r1 - a) * abs(2 * r2 * leader - old.x[i, j])
        assert moved[i, j] == pytest.approx(clip(total / 3))


def test_leaders_persist_and_a_displaced_one_is_not_demoted():
    stepper = Stepper(GWO(population=5), dim=1)
    s, leaders = stepper.search, stepper.algorithm.leaders
    for values, expected in (([4, 6, 8, 2, 2], [2, 6, 8]), ([9, 9, 6, 7, 9], [2, 6, 7])):
        s.fitness = np.array(values, dtype=float)
        s.x = s.fitness[:, None] + 10
        leaders.update(s)
        assert_array_equal(leaders.fitness, expected)
        assert_array_equal(leaders.x[:, 0] - 10, expected)
