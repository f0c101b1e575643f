import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca.algorithms.swarm.pso import PSO


def test_a_limited_velocity_turns_towards_the_personal_and_global_bests():
    stepper = Stepper(PSO(population=4, w_start=0.8, w_end=0.3, c1=1.5, c2=2.5, v_max=0.2))
    own, v = stepper.search.x.copy(), np.zeros((4, 3))
    for _ in range(8):
        old = stepper.before()
        w, (r1, r2) = 0.8 - 0.5 * old.progress, old.rng.random((2, 4, 3))
        (moved,) = stepper.step()
        for i in range(4):
            v[i] = (w * v[i] + 1.5 * r1[i] * (own[i] - old.x[i]) + 2.5 * r2[i] * (old.best - old.x[i])).clip(-6, 6)
            assert_allclose(moved[i], (old.x[i] + v[i]).clip(LOWER, UPPER))
            own[i] = min(own[i], moved[i], key=bowl)


def test_a_migrant_starts_at_rest_as_its_own_best():
    stepper = Stepper(PSO(population=4), generations=2)
    s, swarm = stepper.search, stepper.algorithm
    s.x[2], s.fitness[2] = UPPER, bowl([UPPER] * 3)
    swarm.migrated(s, np.array([2]))
    assert_array_equal(swarm.personal_best.x[2], UPPER)
    assert swarm.personal_best.fitness[2] == s.fitness[2]
    assert not swarm.velocity[2].any()
