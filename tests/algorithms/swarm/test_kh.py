import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca.algorithms.swarm.kh import KH


def unit(vector):
    return vector / np.linalg.norm(vector)


@pytest.mark.parametrize(("d_max", "neighbours"), [(0, 0), (0.005, 2)])
def test_krill_follow_the_best_the_food_and_their_memory_then_cross_over(d_max, neighbours):
    stepper = Stepper(KH(20, n_max=0.5, v_f=0.3, d_max=d_max, neighbours=neighbours), dim=2, budget=200)
    own, foods, repaired = stepper.search.x.copy(), [], 0
    induced, foraging = np.zeros((2, 20, 2))
    for _ in range(5):
        old = stepper.before()
        x, f, p = old.x, old.fitness, old.progress + 1 / 200
        centre, moved = stepper.step()
        assert_allclose(centre[0], np.average(x, axis=0, weights=1 / f))
        foods.append(centre[0])
        food, best = min(foods, key=bowl), min(own, key=bowl).copy()
        span, w = f.max() - bowl(best), 0.1 + 0.8 * (1 - p)

        def pull(i, target, x=x, f=f, span=span):
            return (f[i] - bowl(target)) / span * unit(target - x[i]) if bowl(target) < f[i] else 0

        for i, r in enumerate(old.rng.random(20)):
            distances = [math.dist(x[i], other) for other in x]
            near = [n for n in range(20) if n != i and distances[n] < sum(distances) / (5 * 20)][:neighbours]
            local = sum((f[i] - f[n]) / span * unit(x[n] - x[i]) for n in near)
            induced[i] = w * induced[i] + 0.5 * (2 * (1 + r * p) * pull(i, best) + local)
            foraging[i] = w * foraging[i] + 0.3 * (2 * (1 - p) * pull(i, food) + pull(i, own[i]))
        step, k = induced + foraging, (f - bowl(best)) / span
        if d_max:
            step += d_max * (1 - p) * (old.rng.random(20) < k)[:, None] * (2 * old.rng.random((20, 2)) - 1)
        for i, (mate, a, b, *crossing) in enumerate(old.rng.random((20, 5))):
            y = np.where(crossing < 0.8 + 0.2 * k[i], x[i], x[int(20 * mate)]) + (UPPER - LOWER) / 2 * step[i]
            x[i] = np.select([y < LOWER, y > UPPER], [a * LOWER + (1 - a) * best, b * UPPER + (1 - b) * best], y)
            repaired += (x[i] != y).any()
            own[i] = min(own[i], moved[i], key=bowl)
        assert_allclose(moved, x)
    assert repaired
