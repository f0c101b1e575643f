import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.stepping import Stepper, clip

from raysca.algorithms.swarm.choa import ChOA


def test_a_chimp_averages_four_moves_with_the_driver_at_the_origin():
    stepper = Stepper(ChOA(population=6), generations=2)
    old = stepper.before()
    (moved,) = stepper.step()
    attacker, barrier, chaser = stepper.algorithm.leaders.x
    p, u = old.progress, old.rng.random((4, 2, 6, 3))
    f = 2 - 2 * p
    groups = [
        (attacker, attacker, 1.95 - 2 * p ** (1 / 3), 2 * p ** (1 / 3) + 0.5),
        (barrier, barrier, 1.95 - 2 * p ** (1 / 3), 2 * p**3 + 0.5),
        (chaser, chaser, 2.5 - 2 * p**3, 2 * p ** (1 / 3) + 0.5),
        (chaser, np.zeros(3), 2.5 - 2 * p**3, 2 * p**3 + 0.5),
    ]
    assert_array_equal(attacker, old.best)
    for i, j in np.ndindex(6, 3):
        total = 0
        for (centre, prey, c1, c2), (r1, r2) in zip(groups, u[:, :, i, j], strict=True):
            total += centre[j] - (2 * f * c1 * r1 - f) * abs(2 * c2 * r2 * prey[j] - 0.7 * old.x[i, j])
        assert moved[i, j] == pytest.approx(clip(total / 4))
