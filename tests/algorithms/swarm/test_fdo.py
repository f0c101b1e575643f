import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca.algorithms.operators.levy import levy
from raysca.algorithms.swarm.fdo import FDO


def bounded(rng, points):
    points = np.array(points)
    outside = (points < LOWER) | (points > UPPER)
    points[outside] = points[outside].clip(LOWER, UPPER) * 0.01 * levy(rng, (outside.sum(),), 1.5)
    return points.clip(LOWER, UPPER)


@pytest.mark.parametrize("update", ["deferred", "immediate"])
def test_a_bee_paces_by_its_fitness_weight_and_tries_its_last_pace_if_that_fails(update):
    stepper, last_pace = Stepper(FDO(population=6, update=update), budget=1000), {}
    for _ in range(6):
        old = stepper.before()
        x, batches = old.x, iter(stepper.step())
        for bees in [range(6)] if update == "deferred" else [[i] for i in range(6)]:
            best = min(x, key=bowl).copy()
            weight, pace = bowl(best) / bowl(x), {}
            for i, r in zip(bees, 0.01 * levy(old.rng, (len(bees), 3), 1.5), strict=True):
                pace[i] = x[i] * r if weight[i] == 1 else np.where(r < 0, -1, 1) * weight[i] * (best - x[i])
            trials = dict(zip(bees, next(batches), strict=True))
            assert_allclose(list(trials.values()), bounded(old.rng, [x[i] + pace[i] for i in bees]))

            if failed := [i for i in bees if bowl(trials[i]) >= bowl(x[i])]:
                flights = iter(0.01 * levy(old.rng, (len(set(failed) - set(last_pace)), 3), 1.5))
                steps = [
                    weight[i] * (best - x[i]) + last_pace[i] if i in last_pace else x[i] * next(flights) for i in failed
                ]
                second = next(batches)
                assert_allclose(second, bounded(old.rng, x[failed] + steps))
                trials.update(zip(failed, second, strict=True))
            for i in bees:
                if bowl(trials[i]) < bowl(x[i]):
                    x[i], last_pace[i] = trials[i], pace[i]
        assert next(batches, None) is None
        assert_array_equal(stepper.search.x, x)
