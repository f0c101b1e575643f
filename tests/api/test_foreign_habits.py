"""What users of SciPy, mealpy, pymoo and pyswarms write."""

import numpy as np
import pytest
from scipy.optimize import Bounds, NonlinearConstraint

import raysca

BOX = [(-5, 5)] * 3


def sphere(x):
    return x @ x


def of_library(module, name, **attributes):
    return type(name, (), {"__module__": module, **attributes})()


@pytest.mark.parametrize("dim", [2, 30, 31])
@pytest.mark.parametrize(
    "by_columns",
    [lambda x: ((x - 1) ** 2).sum(axis=0), lambda x: x[0] ** 2 + x[-1] ** 2, lambda x: np.ones(x.shape[0]) @ x],
)
def test_a_column_per_point_is_refused_also_where_the_batch_is_square(dim, by_columns):
    options = {"population": max(dim, 3) if dim != 31 else 30}
    with pytest.raises(raysca.InputError, match="transpose of SciPy's layout"):
        raysca.minimize(by_columns, [(-5, 5)] * dim, algorithm="sca", options=options, vectorized=True, iterations=2)
    with pytest.raises(raysca.InputError, match="transpose of SciPy's layout"):
        raysca.Problem([(-5, 5)] * dim, by_columns, vectorized=True).evaluate(np.ones((dim, dim)))


def test_a_square_batch_of_rows_costs_no_further_evaluation():
    rows = []
    square = {"algorithm": "sca", "options": {"population": 3}, "budget": 30, "seed": 1}
    result = raysca.minimize(lambda x: rows.extend(x) or x.sum(axis=1), BOX, vectorized=True, **square)
    assert len(rows) == 30
    assert result.x.tolist() == raysca.minimize(np.sum, BOX, **square).x.tolist()


def test_as_many_constraints_as_points_in_columns():
    def by_columns(x):
        return np.array([x[:, 0] - limit for limit in range(4)])

    square = {"algorithm": "sca", "options": {"population": 4}, "iterations": 3, "vectorized": True}
    with pytest.raises(raysca.InputError, match="vectorized constraints must return shape"):
        raysca.minimize(lambda x: x[:, 0], BOX, constraints=by_columns, **square)
    assert raysca.minimize(lambda x: x[:, 0], BOX, constraints=lambda x: by_columns(x).T, **square, seed=1).feasible


REFUSED = [
    (lambda x: (x**2).sum(axis=1), BOX, {}, "set vectorized=True"),  # pyswarms
    (lambda x: x[:, 0], BOX, {}, "set vectorized=True"),
    (lambda x: (x - np.ones((3, 1))).sum(axis=0), BOX, {"vectorized": True}, "transpose"),
    (lambda x: 0 if x[0] > 0 else 1, BOX, {"vectorized": True}, "needs vectorized=False"),
    (sphere, (np.full(3, -5), np.full(3, 5)), {}, r"list\(zip\(lower, upper\)\)"),
    (sphere, ([0, -1], [5, 5]), {}, r"reversed.*list\(zip\(lower, upper\)\)"),
    (sphere, np.zeros(3), {}, "starting point goes in x0"),
    (sphere, np.zeros(3), {"bounds": BOX}, "needs x0="),
    (sphere, [(0, None)], {}, "finite bound must be a number, not None"),
    (sphere, Bounds([0, 0], [1, np.inf]), {}, r"bounds\[1\]"),
    (sphere, [(0, 1, 0.1)], {}, "Stepped"),
    (sphere, of_library("mealpy.utils.space", "IntegerVar", lb=[-0.5], ub=[3.5]), {}, "mealpy's IntegerVar"),
    (sphere, {"a": of_library("pymoo.core.variable", "Real")}, {}, "pymoo's Real"),
    ({"obj_func": sphere, "minmax": "max"}, None, {}, "objective and the bounds apart"),
    (sphere, BOX, {"maxiter": 20}, "Write iterations="),
    (sphere, BOX, {"popsize": 20}, "population"),
    (sphere, BOX, {"workers": 2}, "evaluators="),
    (sphere, BOX, {"tol": 1e-6}, "stall="),
    (sphere, BOX, {"disp": True}, "progress=True"),
    (sphere, BOX, {"minmax": "max"}, "maximize=True"),
    (sphere, BOX, {"budgte": 5}, "Did you mean 'budget'.*go in args="),
    (sphere, BOX, {"seed": 1, "rng": 1}, "Give one of them"),
    (sphere, BOX, {"constraints": NonlinearConstraint(sum, None, 1)}, "infinity for no limit"),
    (sphere, BOX, {"constraints": lambda x: [x[0] > 0, x[1]]}, "not True or False"),
    (lambda x: x[:, 0], BOX, {"constraints": lambda x: [x[:, 0] > 0, x[:, 1]], "vectorized": True}, "not True or"),
    (lambda x: (x @ x, 2 * x), BOX, {}, "no gradient"),
    (lambda x: {"F": 1.0}, BOX, {}, r"returned \{'F': 1.0\}"),
    (lambda x: "2.5", BOX, {}, "returned '2.5'"),
]


@pytest.mark.parametrize(("fun", "bounds", "keywords", "message"), REFUSED, ids=[case[-1] for case in REFUSED])
def test_refusals_show_the_way(fun, bounds, keywords, message):
    with pytest.raises(raysca.InputError, match=message):
        raysca.minimize(fun, bounds, **keywords)


@pytest.mark.parametrize(
    ("bounds", "keywords", "message"),
    [
        ((np.array([-5, -5]), np.array([5, 5])), {}, r"x\[0\] in \(-5.0, -5.0\)"),
        (([0, 1], [5, 6]), {}, r"x\[0\] in \(0.0, 1.0\)"),
        ([{0, 1}], {}, "Did you mean a Choice"),
        (BOX, {"integrality": [0, 1, 2]}, "not as their numbers"),
    ],
)
def test_forms_with_two_readings_get_a_warning(bounds, keywords, message):
    with pytest.warns(UserWarning, match=message):
        raysca.minimize(sphere, bounds, budget=10, **keywords)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "bounds",
    [
        ((0, 1), (5, 6)),
        [[0, 1], [5, 6]],
        np.array([[0, 1], [5, 6]]),
        zip([0, 5], [1, 6], strict=True),
        Bounds([0, 5], [1, 6]),
        of_library("mealpy.utils.space", "FloatVar", lb=np.array([0, 5]), ub=np.array([1, 6])),
    ],
)
def test_bounds_that_are_read(bounds):
    problem = raysca.Problem(bounds, sphere)
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 5], [1, 6])


def test_a_callable_of_ones_own_is_an_objective_whatever_its_attributes():
    own = of_library("my_models", "Model", n_var=3, __call__=lambda self, x: x @ x)
    assert raysca.minimize(own, BOX, budget=50, seed=1).fun == raysca.minimize(sphere, BOX, budget=50, seed=1).fun


def test_seeds():
    def best(**keywords):
        return raysca.minimize(sphere, BOX, budget=50, **keywords).fun

    assert best(rng=1) == best(seed=1) != best(rng=2)
    for kind in (np.random.default_rng, np.random.RandomState, np.random.SeedSequence):
        assert best(rng=kind(1)) == best(seed=kind(1)) != best(rng=kind(2))


def test_results_and_dicts_that_are_read():
    def mixed(x):  # mealpy allows a list of one
        return [x @ x] if x[0] > 1.5 else x @ x

    limit = {"type": "INEQ", "fun": lambda x, least: x[0] - least, "args": 1.0, "jac": None}
    assert raysca.minimize(mixed, BOX, constraints=limit, budget=4000, seed=1).fun == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("wrong", [None, (2.5, "converged"), 2j])
def test_an_error_shows_the_wrong_value_and_its_point(wrong):
    problem = raysca.Problem([(-5, 5)] * 2, lambda x: wrong if x[0] < 0 else 2.5)
    with pytest.raises(raysca.InputError) as raised:
        problem.evaluate([[1, 1], [-1, 0.25], [2, 2]])
    assert f"returned {wrong!r} at x = [-1.0, 0.25]" in str(raised.value)


def test_tell_names_a_wrong_value_too():
    optimizer = raysca.AskTell([(0, 1)], algorithm="sca", options={"population": 2})
    second = optimizer.ask()[1, 0].item()
    with pytest.raises(raysca.InputError, match=rf"got 2j for x = \[{second}\]"):
        optimizer.tell(np.array([1, 2j]))
    with pytest.raises(raysca.InputError, match="needs a number for each point"):
        optimizer.tell([1, "failed"])
    with pytest.warns(UserWarning, match="as many constraints as points"):
        optimizer.tell([1, 2], [[0, 1], [0, 1]])
