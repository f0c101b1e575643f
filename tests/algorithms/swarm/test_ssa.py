import math

import numpy as np
from numpy.testing import assert_allclose
from support.stepping import LOWER, UPPER, Stepper

from raysca.algorithms.swarm.ssa import SSA


def test_half_the_salps_lead_and_the_rest_follow_in_a_chain():
    stepper = Stepper(SSA(population=7), generations=2)
    old = stepper.before()
    x, c1, (c2, c3) = old.x, 2 * math.exp(-16 * old.progress**2), old.rng.random((2, 3, 3))
    for i, j in np.ndindex(7, 3):
        if i + 1 <= 7 / 2:
            x[i, j] = old.best[j] + (1 if c3[i, j] < 0.5 else -1) * c1 * ((UPPER - LOWER) * c2[i, j] + LOWER)
        else:
            x[i, j] = (x[i, j] + x[i - 1, j]) / 2
    assert_allclose(stepper.step()[0], x.clip(LOWER, UPPER))
