import numba
import numpy as np

from raysca.problems.cec.elementary import exp, log
from raysca.problems.cec.lanes import broadcast, extract_lane


@numba.njit
def exp_and_log(x):
    values = np.empty((2, len(x)))
    for i in range(len(x)):
        values[0, i], values[1, i] = extract_lane(exp(broadcast(x[i])), 0), extract_lane(log(broadcast(x[i])), 0)
    return values


def test_exp():
    x = np.linspace(-700, 700, 100_001)
    np.testing.assert_allclose(exp_and_log(x)[0], np.exp(x), rtol=1e-13)


def test_exp_underflows_gradually():
    x = np.array([-np.inf, -1e300, -746, -745, -740, -730, np.nan])
    np.testing.assert_array_equal(exp_and_log(x)[0], np.exp(x))


def test_log():
    x = np.concatenate([np.logspace(-307, 307, 50_001), np.linspace(0.5, 2, 50_001)])
    np.testing.assert_allclose(exp_and_log(x)[1], np.log(x), rtol=1e-15)
