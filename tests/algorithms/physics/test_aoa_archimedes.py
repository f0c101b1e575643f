import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca.algorithms.physics.aoa_archimedes import ArchimedesAOA


@pytest.mark.parametrize(("force", "overshoot", "c3", "c4"), [("product", "corner", 1, 2), ("sum", "clip", 2, 0.5)])
def test_objects_collide_and_explore_then_settle_around_the_best(force, overshoot, c3, c4):
    stepper = Stepper(ArchimedesAOA(5, c3=c3, c4=c4, force=force, overshoot=overshoot), budget=100)
    (den, vol, acc), record, overshot = stepper.before().algorithm.traits, math.inf, 0
    for _ in range(19):
        old = stepper.before()
        x, rng = old.x, old.rng
        if old.fitness.min() < record:
            record, b = old.fitness.min(), old.fitness.argmin()
            best = np.array([den[b], vol[b], acc[b]])
        tf, d, r = math.exp(old.progress - 1), math.exp(1 - old.progress) - old.progress, rng.random()
        raw = np.empty((5, 3))
        for i, (m, noise) in enumerate(zip((5 * rng.random(5)).astype(int), 1 - rng.random(5), strict=True)):
            den[i], vol[i] = den[i] + r * (best[0] - den[i]), vol[i] + r * (best[1] - vol[i])
            rho, v, a = (den[m], vol[m], acc[m]) if tf < 0.45 else best
            raw[i] = (rho * v * a * noise if force == "product" else (rho + v * a) / noise) / (den[i] * vol[i])
        acc = 0.9 * (raw - raw.min()) / (raw.max() - raw.min()) + 0.1

        y, (r1, r2) = np.empty((5, 3)), rng.random((2, 5, 3))
        for i, j in np.ndindex(5, 3):
            if tf < 0.4:
                y[i, j] = x[i, j] + 2 * r1[i, j] * acc[i, j] * (x[int(5 * r2[i, j]), j] - x[i, j]) * d
            else:
                flag = 1 if 2 * r2[i, j] - c4 < 0.5 else -1
                y[i, j] = old.best[j] + flag * 6 * r1[i, j] * acc[i, j] * (min(c3 * tf, 1) * old.best[j] - x[i, j]) * d
        (trials,) = stepper.step()
        for i in range(5):
            overshot += y[i].max() > UPPER
            cornered = overshoot == "corner" and y[i].max() > UPPER
            assert_allclose(trials[i], UPPER if cornered else y[i].clip(LOWER, UPPER))
            assert_array_equal(stepper.search.x[i], min(x[i], trials[i], key=bowl))
    assert overshot
