import numpy as np
import pytest
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca.algorithms.evolution.ga import GA


@pytest.mark.parametrize("size", [7, 8])
def test_tournament_winners_swap_tails_and_mutate_and_the_best_member_survives(size):
    stepper = Stepper(GA(population=size, mutation=0.2), dim=5)
    was = stepper.before()
    (children,) = stepper.step()
    contestants, (mating, place) = was.rng.random((2, 2, 4)), was.rng.random((2, 4))
    expected = np.empty((8, 5))
    for k in range(4):
        a, b = (min((was.x[int(u * size)] for u in contestants[:, side, k]), key=bowl) for side in (0, 1))
        cut = 1 + int(place[k] * 4) if mating[k] < 0.6 else 5
        expected[k], expected[4 + k] = [*a[:cut], *b[cut:]], [*b[:cut], *a[cut:]]
    chances, fresh = was.rng.random((size, 5)), was.rng.uniform(LOWER, UPPER, (size, 5))
    np.testing.assert_allclose(children, np.where(chances < 0.2, fresh, expected[:size]))
    children[bowl(children).argmax()] = was.best
    np.testing.assert_array_equal(stepper.search.x, children)
