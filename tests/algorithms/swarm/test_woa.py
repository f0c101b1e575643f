import math

from numpy.testing import assert_allclose
from support.stepping import LOWER, UPPER, Stepper

from raysca.algorithms.swarm.woa import WOA


def test_whales_encircle_search_or_spiral_one_after_another():
    stepper = Stepper(WOA(population=30, b=0.8), budget=300)
    old = stepper.before()
    x, a, seen = old.x, 2 * (1 - old.progress), set()
    for i, (r1, r2, r3, p, *partners) in enumerate(old.rng.random((30, 7))):
        big_a, c, turn = 2 * a * r1 - a, 2 * r2, (-2 - old.progress) * r3 + 1
        for j in range(3):
            if p >= 0.5:
                seen.add("spiral")
                x[i, j] = abs(old.best[j] - x[i, j]) * math.exp(0.8 * turn) * math.cos(2 * math.pi * turn) + old.best[j]
            elif abs(big_a) >= 1:
                seen.add("search")
                other = x[math.floor(30 * partners[j]), j]
                x[i, j] = other - big_a * abs(c * other - x[i, j])
            else:
                seen.add("encircle")
                x[i, j] = old.best[j] - big_a * abs(c * old.best[j] - x[i, j])
    assert len(seen) == 3
    assert_allclose(stepper.step()[0], x.clip(LOWER, UPPER))
