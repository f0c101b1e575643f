import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raysca.core.policy import POLICIES, Policy


def judge(policy, f, g, h=None):
    parts = policy.apply(np.array([float(f)]), np.array([g], dtype=float), h and np.array([h], dtype=float))
    return [part[0] for part in parts]


def test_the_penalties_by_hand():
    assert judge(Policy("static", coefficient=10), 5, [2, -1, 3], [0.5])[0] == 5 + 10 * (4 + 9 + 0.5)
    assert judge(Policy("multiplicative"), 5, [0.5, -1, 0.25])[0] == 5 * (1 + 1000 * 0.75)
    assert judge(Policy("death"), 5, [1e-300])[0] == math.inf


@pytest.mark.parametrize("name", POLICIES)
@pytest.mark.parametrize("f", [-80_000, 0, 3])
def test_violation_is_never_rewarded(name, f):
    assert f == judge(Policy(name), f, [0])[0] < judge(Policy(name), f, [0.1])[0] <= judge(Policy(name), f, [0.2])[0]


@pytest.mark.parametrize("name", POLICIES)
def test_tolerance_and_undefined_values(name):
    assert judge(Policy(name, tolerance=0.1), 2, [0.1, -3]) == [2, 2, 0.1]
    for bad in (math.nan, math.inf, -math.inf):
        assert judge(Policy(name), 2, [bad]) == [math.inf] * 3
        assert judge(Policy(name), bad, [-1])[:2] == [math.inf] * 2


finite = st.floats(allow_nan=False, allow_infinity=False)


@given(finite, finite, finite, finite)
def test_one_number_orders_points_as_debs_rules_do(f1, g1, f2, g2):
    (first, _, _), (second, _, _) = judge(Policy(), f1, [g1]), judge(Policy(), f2, [g2])
    if (g1 <= 0) != (g2 <= 0):
        assert (first < second) == (g1 <= 0)
    elif (f1 < f2) if g1 <= 0 else (g1 < g2):
        assert first <= second


def test_the_sum_of_violations_steers_and_the_worst_is_reported():
    spread, single = judge(Policy(), 0, [2, 2], [2]), judge(Policy(), 0, [5, -9], [0])
    assert single[0] < spread[0]  # 5 against 6
    assert spread[1] < single[1]  # 2 against 5
    assert (spread[2], single[2]) == (2, 5)


def test_the_static_penalty_weighs_a_million_by_default():
    assert judge(Policy("static"), 5, [0.5])[0] == 250_005
