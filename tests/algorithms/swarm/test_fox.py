import numpy as np
from numpy.testing import assert_allclose
from support.stepping import LOWER, UPPER, Stepper

from raysca.algorithms.swarm.fox import FOX


def test_foxes_jump_towards_the_origin_or_walk_around_the_best():
    stepper, shortest = Stepper(FOX(population=20), budget=200), 1.0
    for _ in range(2):
        old = stepper.before()
        u, walks = old.rng.random((20, 5)), old.rng.standard_normal((20, 3))
        for fox, (r, p), time, walk in zip(stepper.step()[0], u[:, :2], u[:, 2:], walks, strict=True):
            if r >= 0.5:
                (speed,) = np.linalg.lstsq(time[:, None], old.best)[0]
                jump = 0.5 * 9.81 * (time.mean() / 2) ** 2
                expected = 0.5 * speed * time * jump * (0.18 if p > 0.18 else 0.82)
                shortest = min(shortest, time.mean())
            else:
                expected = old.best + walk * shortest * 2 * (1 - old.progress)
            assert_allclose(fox, expected.clip(LOWER, UPPER))
