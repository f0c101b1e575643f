"""`mtv_sca` against 20 runs of its authors' program (github.com/inimakhan/MTV-SCA) on CEC 2017 at D = 10."""

import numpy as np
import pytest
from scipy import stats

import raysca

# The mean error and its standard deviation. On these functions both miss the paper's table.
PROGRAM = {11: (0.032, 0.086), 15: (0.24, 0.33), 19: (0.070, 0.074), 27: (393.7, 1.6)}


@pytest.mark.parametrize("number", PROGRAM)
def test_no_difference_from_the_authors_program(number):
    problem = raysca.problem(f"cec2017/f{number}", 10)
    protocol = {"algorithm": "mtv_sca", "options": {"population": 100}, "budget": 100_000}
    errors = np.array([raysca.minimize(problem, seed=seed, **protocol).fun for seed in range(20)]) - 100 * number
    test = stats.ttest_ind_from_stats(errors.mean(), errors.std(ddof=1), 20, *PROGRAM[number], 20, equal_var=False)
    assert test.pvalue > 0.05 / len(PROGRAM)
    assert errors.mean() < PROGRAM[number][0] + 3 * PROGRAM[number][1]  # a wide spread would pass the test above
