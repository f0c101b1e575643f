from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raysca import Choice, InputError, Integer, Real, Stepped
from raysca.core.space import Space


@pytest.mark.parametrize(
    ("variable", "values"),
    [
        (Integer(-1, 2), [-1, 0, 1, 2]),
        (Integer(0.5, 3.7), [1, 2, 3]),
        (Integer(4, 4), [4]),
        (Stepped(0.1, 0.45, 0.1), [0.1, 0.2, 0.3, 0.4]),
        (Stepped(0.0625, 0.25, 0.0625), [0.0625, 0.125, 0.1875, 0.25]),
        (Choice([6, 24, 8]), [6, 8, 24]),
    ],
)
def test_end_values_are_as_likely_as_the_others(variable, values):
    space = Space([variable])
    shares = (np.arange(1200) + 0.5) / 1200
    counts = Counter(
        space.decode(space.search_lower + shares[:, None] * (space.search_upper - space.search_lower)).flat
    )
    assert counts == dict.fromkeys(values, 1200 // len(values))
    assert set(space.decode(np.array([space.search_lower, space.search_upper])).flat) <= set(values)
    assert (space.lower[0], space.upper[0]) == (values[0], values[-1])


@given(st.lists(st.floats(0, 1), min_size=4, max_size=4))
def test_design_values_survive_encoding(shares):
    space = Space([(-1, 1), Integer(-7, 9), Stepped(-0.3, 5, 0.07), Choice([3.5, -2, 100])])
    design = space.decode(space.search_lower + np.array([shares]) * (space.search_upper - space.search_lower))
    assert (space.decode(space.encode(design)) == design).all()


def test_names():
    assert Space([Real(0, 1, "width"), (0, 1)]).names == ("width", "x2")


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ([(0, 1), (2, 1)], r"bounds\[1\]: The bounds are reversed"),
        ([(0, np.inf)], "finite"),
        ([(np.nan, 1)], "finite"),
        ([(None, 1)], "finite"),
        ([(-1e305, 1)], "within"),
        ((0, 1), r"must list a \(low, high\) pair for each variable"),
        ([], "from 1 to 100,000"),
        ([(0, 1)] * 100_001, "from 1 to 100,000"),
        (None, "must list"),
    ],
)
def test_bad_bounds(bounds, message):
    with pytest.raises(InputError, match=message):
        Space(bounds)


@pytest.mark.parametrize(
    "make", [lambda: Integer(0.2, 0.8), lambda: Stepped(0, 1, 0), lambda: Choice([]), lambda: Choice("steel")]
)
def test_variables_without_values(make):
    with pytest.raises(InputError):
        make()
