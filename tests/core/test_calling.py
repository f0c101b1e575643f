"""The order in which a problem's functions are called, and one simulation for several outputs."""

import functools
import math

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint
from support.running import study, write

import raysca

BOX = [(-5, 5)] * 2


def simulate(x):
    """With x[0] >= 1.5 the optimum is 0.25, at (1.5, 1)."""
    return ((x - 1) ** 2).sum(axis=-1), 1.5 - x[..., 0]


def test_functions_are_called_point_by_point_and_the_objective_first():
    calls = []

    def noting(role, x):
        calls.append((role, x[0]))
        x[0] = -1  # which the next function must not see
        return 0.0

    f, g, h = (functools.partial(noting, role) for role in "fgh")
    raysca.Problem([(0, 9)], f, constraints=g, equalities=h).evaluate([[1], [2]])
    assert calls == [("f", 1), ("g", 1), ("h", 1), ("f", 2), ("g", 2), ("h", 2)]
    calls.clear()
    raysca.Problem([(0, 9)], f, constraints=[g, {"type": "eq", "fun": h}]).evaluate([[1], [2]])
    assert calls == [("f", 1), ("g", 1), ("h", 1), ("f", 2), ("g", 2), ("h", 2)]


def test_a_cache_of_the_last_point_spares_every_second_simulation():
    cached = functools.lru_cache(maxsize=1)(lambda *x: simulate(np.array(x)))
    result = raysca.minimize(lambda x: cached(*x)[0], BOX, constraints=lambda x: cached(*x)[1], budget=2000, seed=1)
    assert cached.cache_info().misses <= result.nfev
    assert result.fun == pytest.approx(0.25, abs=1e-4)


@pytest.mark.parametrize("vectorized", [False, True])
def test_evaluate_equals_separate_functions(vectorized):
    def three_outputs(x):
        return *simulate(x), x[..., 0] - 2 * x[..., 1]

    f, g, h = (lambda x, i=i: three_outputs(x)[i] for i in range(3))
    problems = [
        raysca.Problem(BOX, evaluate=three_outputs, vectorized=vectorized),
        raysca.Problem(BOX, f, constraints=g, equalities=h, vectorized=vectorized),
    ]
    together, apart = (raysca.minimize(problem, budget=6000, seed=1) for problem in problems)
    assert together.x.tolist() == apart.x.tolist()
    assert together.x == pytest.approx([1.5, 0.75], abs=1e-3)


def test_evaluate_may_fill_one_buffer_and_leave_out_the_inequalities():
    buffer = np.empty(1)

    def evaluate(x):
        buffer[0] = x[0] - 3
        return x[1], None, buffer

    f, g = raysca.Problem(BOX, evaluate=evaluate, equality_tolerance=0).evaluate([[1, 2], [3, 4]])
    assert (f.tolist(), g.tolist()) == ([2, 4], [[2], [0]])


@pytest.mark.parametrize(
    ("returned", "message"),
    [(2.5, r"\(f, g\) or \(f, g, h\), but returned 2.5 at x = \[1.0, 2.0\]"), ((None, [0]), "returned None at x")],
)
def test_a_wrong_result_of_evaluate(returned, message):
    with pytest.raises(raysca.InputError, match=message):
        raysca.Problem(BOX, evaluate=lambda x: returned).evaluate([1, 2])


TASKS = {
    "shared state": """
        bounds = [(-5, 5)] * 2
        last = {}

        def objective(x):
            last["overload"] = 1.5 - x[0]
            return ((x - 1) ** 2).sum()

        def constraints(x):
            return [last["overload"]]
    """,
    "evaluate": """
        bounds = [(-5, 5)] * 2

        def evaluate(x):
            return ((x - 1) ** 2).sum(), [1.5 - x[0]]
    """,
    "helpers with the new names": """
        bounds = [(-5, 5)] * 2
        scratch = [0.0]

        def evaluate(a, b):
            return (a - 1) ** 2 + (b - 1) ** 2

        def objective(x):
            return evaluate(*x)

        def constraints(x):
            return 1.5 - x[0]
    """,
}


@pytest.mark.parametrize("form", TASKS)
def test_in_a_study(form, tmp_path, caplog):
    task = write(tmp_path / "beam.py", TASKS[form])
    (run,) = study(tmp_path / "out", problems=task, algorithms="jso", budget=2000, runs=1).study.runs.to_pylist()
    assert run["feasible"]
    assert run["x"][0] >= 1.5
    assert run["value"] == pytest.approx(0.25, abs=1e-4)
    assert not caplog.text


def test_an_evaluate_that_would_be_ignored_is_named(tmp_path, caplog):
    raysca.problem(write(tmp_path / "both.py", TASKS["evaluate"] + "\n        objective = sum\n"))
    assert "its function named evaluate is not used" in caplog.text


@pytest.mark.parametrize("vectorized", [False, True])
def test_keep_feasible_spares_the_objective(vectorized):
    def dome(x):
        radius = (x * x).sum(axis=-1)
        assert (radius <= 0.01).all()
        return -np.sqrt(0.01 - radius)

    # So small that the first population misses it, and only the violation can lead there.
    inside = NonlinearConstraint(lambda x: (x * x).sum(axis=-1), 0, 0.01, keep_feasible=True)
    result = raysca.minimize(dome, BOX, constraints=inside, vectorized=vectorized, budget=3000, seed=1)
    assert (result.fun, result.success) == (pytest.approx(-0.1, abs=1e-6), True)


def test_keep_feasible_by_component_and_beside_a_tolerance():
    seen = []
    limits = LinearConstraint(np.eye(2), lb=[0, 0], keep_feasible=[True, False])
    result = raysca.minimize(
        lambda x: seen.append(x) or math.sqrt(x[0]) + x[1], BOX, constraints=limits, tolerance=0.1, budget=3000, seed=1
    )
    assert min(x[0] for x in seen) >= 0 > min(x[1] for x in seen)
    assert result.fun == pytest.approx(-0.1, abs=0.01)


def test_keep_feasible_that_is_never_met():
    never = NonlinearConstraint(lambda x: x[0], 6, 7, keep_feasible=True)
    result = raysca.minimize(lambda x: 1 / 0, BOX, constraints=never, budget=2000, seed=1)
    assert (result.fun, result.success, round(result.maxcv, 3)) == (math.inf, False, 1)
    assert "No feasible point" in result.message
