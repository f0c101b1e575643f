"""Each operation on lanes against the same step in NumPy, bit for bit."""

import itertools

import numba
import numpy as np
import pytest

from raysca.problems.cec.lanes import (
    WIDTH,
    advance,
    as_floats,
    binary_exponent,
    broadcast,
    data_pointer,
    extract_lane,
    insert_lane,
    power_of_two,
    stack_lanes,
    where,
)

NUMBERS = [0.0, -0.0, 0.5, -0.5, 1.5, 2.5, -2.7, 3.0, 0.1, 5e-324, 1e-200, 2.0**52 + 1, 1e308, np.inf, -np.inf, np.nan]
A, B = np.array(list(itertools.product(NUMBERS, repeat=2))).T.copy()


@numba.njit
def load(array, start):
    lanes = broadcast(0)
    for k in range(WIDTH):
        lanes = insert_lane(lanes, k, array[start + k])
    return lanes


@numba.njit
def store(lanes, array, start):
    for k in range(WIDTH):
        array[start + k] = extract_lane(lanes, k)


def on_lanes(step, a, b):
    """step(a, b), computed WIDTH entries at a time."""
    assert len(a) % WIDTH == 0
    compiled = numba.njit(step)

    @numba.njit
    def run(a, b, result):
        for start in range(0, len(a), WIDTH):
            store(compiled(load(a, start), load(b, start)), result, start)

    result = np.empty(len(a))
    run(a, b, result)
    return result


def assert_identical(got, expected):
    np.testing.assert_array_equal(got, expected)
    numbers = ~np.isnan(expected)
    np.testing.assert_array_equal(np.signbit(got[numbers]), np.signbit(expected[numbers]))


def in_place(a, b):
    a += b
    a *= b
    a -= 3
    return a


# NumPy runs the same source on arrays.
STEPS = {
    "add": lambda a, b: a + b,
    "subtract": lambda a, b: a - b,
    "multiply": lambda a, b: a * b,
    "divide": lambda a, b: a / b,
    "in place": in_place,
    "number on the left": lambda a, b: (3 - a) * (0.1 / b),
    "number on the right": lambda a, b: (a - 0.1) * (b / -3),
    "abs": lambda a, b: abs(a),
    "sqrt": lambda a, b: np.sqrt(a),
    "rint": lambda a, b: np.rint(a),
    "floor": lambda a, b: np.floor(a),
}


@pytest.mark.parametrize("name", STEPS)
def test_arithmetic(name):
    with np.errstate(all="ignore"):
        expected = STEPS[name](A.copy(), B)
    assert_identical(on_lanes(STEPS[name], A, B), expected)


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        (lambda a, b: where(a < b, a, b), np.where(A < B, A, B)),
        (lambda a, b: where(a > b, 1, 0.5), np.where(A > B, 1, 0.5)),
        (lambda a, b: where(a > 0.5, b, -7), np.where(A > 0.5, B, -7)),
    ],
)
def test_comparisons_and_where(step, expected):
    assert_identical(on_lanes(step, A, B), expected)


def test_broadcast():
    assert_identical(on_lanes(lambda a, b: broadcast(-3), A, B), np.full(len(A), -3.0))


def test_power_of_two():
    exponents = np.resize(np.arange(-1022, 1024), 2048)
    k = exponents.astype(float)
    assert_identical(on_lanes(lambda a, b: power_of_two(a), k, k), np.ldexp(1.0, exponents))


def test_binary_exponent():
    powers = np.ldexp(1.0, np.arange(-1022, 1024))
    x = np.concatenate([powers, np.nextafter(powers, 0), 1.5 * powers, np.zeros(3), np.full(3, 5e-324)])
    expected = np.where(x < np.finfo(float).smallest_normal, -1023.0, np.frexp(x)[1] - 1)
    assert_identical(on_lanes(lambda a, b: binary_exponent(a), x, x), expected)


def test_insert_and_extract_address_one_lane():
    def step(a, b):
        return insert_lane(a, 2, extract_lane(b, 5))

    a = np.arange(float(WIDTH))
    expected = a.copy()
    expected[2] = 105
    assert_identical(on_lanes(step, a, a + 100), expected)


def test_stack_lanes_are_separate_and_advance_counts_whole_lanes():
    def step(a, b):
        first, second = stack_lanes(3), stack_lanes(3)
        for i in range(3):
            first[i] = a + i
            second[i] = b * i
        return advance(first, 1)[1] - second[2]

    a, b = np.random.default_rng(0).random((2, WIDTH))
    assert_identical(on_lanes(step, a, b), (a + 2) - b * 2)


@numba.njit
def read(array, offset, index):
    pointer = advance(data_pointer(array), offset)
    return pointer[index], as_floats(pointer)[index]


def test_pointers_read_an_array_as_integers_and_as_floats():
    floats = np.random.default_rng(0).normal(size=(3, 4))
    integers = floats.view(np.int64)
    assert read(integers, 5, 2) == (integers.flat[7], floats.flat[7])


def test_an_array_with_gaps_has_no_pointer():
    with pytest.raises(numba.TypingError, match="data_pointer"):
        read(np.zeros((3, 4), np.int64)[:, ::2], 0, 0)
