import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from raysca.algorithms.operators.fitness import linear_weights, min_max_scaled, reciprocal_weights

INF = math.inf


@pytest.mark.parametrize(
    ("scaling", "fitness", "expected"),
    [
        (min_max_scaled, [-3, 1, -2], [0, 1, 0.25]),
        (min_max_scaled, [-1.5e308, 0, 1.5e308], [0, 0.5, 1]),
        (min_max_scaled, [7, 7], [0, 0]),
        (min_max_scaled, [2, INF, 4, 3], [0, 1, 1, 0.5]),
        (min_max_scaled, [INF, INF], [1, 1]),
        (linear_weights, [1, 2, 3], [2 / 3, 1 / 3, 0]),
        (linear_weights, [5, INF, 5], [0.5, 0, 0.5]),
        (linear_weights, [INF, INF], [0.5, 0.5]),
        (reciprocal_weights, [1, 3, INF], [0.75, 0.25, 0]),
        (reciprocal_weights, [1e-320, 1e-320], [0.5, 0.5]),
        (reciprocal_weights, [-1, 0, 1], [2 / 3, 1 / 3, 0]),
    ],
)
def test_any_fitness_is_scaled_to_bounded_numbers(scaling, fitness, expected):
    assert_allclose(scaling(np.array(fitness, dtype=float)), expected)
