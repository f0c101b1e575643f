from dataclasses import dataclass

import numpy as np
import pytest

from raysca import Algorithm, InputError, Integer, Problem
from raysca.algorithms.registry import builtin
from raysca.core.base_run import RunSetup
from raysca.core.budget import Budget
from raysca.core.policy import POLICIES, Policy
from raysca.core.run import Run
from raysca.core.search import Search


def finish(problem, budget=Budget(1003), algorithm=None, **setup):  # noqa: B008
    run = Run(algorithm or builtin("sca")(), RunSetup(problem, budget, 1, **setup))
    run.advance(problem.measure)
    return run.outcome()


def watched(function):
    seen = []
    return seen, lambda x: seen.append(x.copy()) or function(x)


@pytest.mark.parametrize("maximize", [False, True])
def test_the_curve_is_the_running_best_at_exact_counts(maximize):
    seen, objective = watched(lambda x: np.abs(x - 3).sum())
    outcome = finish(Problem([(-9, 9)] * 4, objective, maximize=maximize))
    best = (np.maximum if maximize else np.minimum).accumulate([np.abs(x - 3).sum() for x in seen])
    assert outcome.curve.evaluations[[0, -1]].tolist() == [1, 1003]
    assert outcome.curve.value.tolist() == best[outcome.curve.evaluations - 1].tolist()
    assert outcome.value == best[-1] == np.abs(outcome.x - 3).sum()


def test_an_iteration_budget_reports_what_was_spent():
    seen, objective = watched(np.sum)
    outcome = finish(Problem([(0, 1)], objective), Budget(iterations=7), builtin("msca_levy")(population=10))
    assert (outcome.generations, outcome.evaluations, len(seen)) == (7, 10 + 7 * 20, 150)


@pytest.mark.parametrize("name", POLICIES)
def test_the_best_feasible_point_is_reported_whatever_steers(name):
    seen, objective = watched(np.sum)
    problem = Problem([(0, 1)], objective, constraints=lambda x: 0.5 - x)
    outcome = finish(problem, policy=Policy(name, coefficient=1e-3))
    assert outcome.feasible
    assert outcome.value == min(x[0] for x in seen if x[0] >= 0.5)


@pytest.mark.parametrize("name", POLICIES)
def test_with_nothing_feasible_the_least_violating_point_comes_back(name):
    seen, objective = watched(np.sum)
    outcome = finish(Problem([(0, 1)], objective, constraints=lambda x: [2 - x[0], -1]), policy=Policy(name))
    assert not outcome.feasible
    assert outcome.violation == 2 - max(x[0] for x in seen)


def test_equalities_hold_within_their_tolerance():
    problem = Problem([(0, 2)] * 2, lambda x: x @ x, equalities=lambda x: x.sum() - 2, equality_tolerance=0.01)
    outcome = finish(problem, Budget(20_000), builtin("de")())
    assert outcome.feasible
    assert outcome.value == pytest.approx(1.99**2 / 2, abs=1e-3)


@pytest.mark.parametrize("vectorized", [False, True])
def test_functions_that_change_their_argument_or_reuse_their_result(vectorized):
    buffer = np.empty((30, 1) if vectorized else 1)

    def rude(x):
        value = x.sum(axis=-1)
        x[...] = 99
        return value

    def thrifty(x):
        buffer[: len(x) if vectorized else 1] = 1 - x[..., :1]
        return buffer[: len(x)] if vectorized else buffer

    def outcome(objective, constraints):
        return finish(Problem([(0, 5)] * 2, objective, constraints=constraints, vectorized=vectorized))

    polite = outcome(lambda x: x.sum(axis=-1), lambda x: 1 - x[..., :1])
    assert outcome(rude, thrifty).curve.value.tolist() == polite.curve.value.tolist()


def test_objectives_see_design_values_only():
    seen, objective = watched(np.sum)
    finish(Problem([Integer(1, 3)], objective))
    assert {x[0] for x in seen} == {1, 2, 3}


def test_algorithms_share_their_first_population():
    starts = []
    for name in ("sca", "rdsca", "mtv_sca"):
        seen, objective = watched(np.sum)
        finish(Problem([(0, 1)] * 2, objective), Budget(60), builtin(name)(population=30))
        starts.append(np.array(seen))
    assert (starts[0][:30] == starts[1][:30]).all() and (starts[0][:30] == starts[2][:30]).all()


@dataclass
class Proposes(Algorithm):
    points: object = None

    def generation(self, s):
        yield self.points


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([[0.5, 1.5]], "outside the box"),
        ([[0.5, np.nan]], "outside the box"),
        ([0.5, 0.5], r"shape \(n, 2\), not \(2,\)"),
        ([[0.5] * 3], r"shape \(n, 2\), not \(1, 3\)"),
        (np.empty((0, 2)), "proposed no point"),
    ],
)
def test_bad_proposals_are_never_evaluated(points, message):
    seen, objective = watched(np.sum)
    with pytest.raises(InputError, match=message):
        finish(Problem([(0, 1)] * 2, objective), algorithm=Proposes(points=points))
    assert len(seen) == 30


@pytest.mark.parametrize(
    ("written", "evaluations"), [(500, 500), (1e5, 100_000), ("1e3D", 7000), ("10_000 * d", 70_000)]
)
def test_budgets_as_written(written, evaluations):
    assert Budget.parse(written, None, 7) == Budget(evaluations)


@pytest.mark.parametrize("written", [0, -5, 2.5, "lots", "D", True, float("inf"), [100]])
def test_bad_budgets(written):
    with pytest.raises(InputError, match="budget must be"):
        Budget.parse(written, None, 7)


def test_a_constrained_problem_can_be_maximised():
    seen, objective = watched(np.sum)
    outcome = finish(Problem([(0, 1)], objective, constraints=lambda x: x - 0.75, maximize=True))
    assert outcome.value == max(x[0] for x in seen if x[0] <= 0.75)


def test_given_points_are_evaluated_first():
    seen, objective = watched(np.sum)
    finish(Problem([(0, 1)] * 2, objective), x0=np.array([[0.25, 0.5], [1, 0]]))
    assert np.array(seen[:2]).tolist() == [[0.25, 0.5], [1, 0]]


@pytest.mark.parametrize(("tolerance", "feasible"), [(0.25, True), (0.2, False)])
def test_a_violation_within_the_tolerance_is_feasible(tolerance, feasible):
    outcome = finish(Problem([(0, 1)], np.sum, constraints=lambda x: 0.25), policy=Policy(tolerance=tolerance))
    assert (outcome.violation, outcome.feasible) == (0.25, feasible)


@pytest.mark.parametrize(
    ("budget", "expected"), [(Budget(iterations=4), [0, 0.25, 0.5, 0.75]), (Budget(120), [0.25, 0.5, 0.75])]
)
def test_progress_at_the_start_of_each_generation(budget, expected):
    seen = []

    class Watches(Algorithm):
        def generation(self, s):
            seen.append(s.progress)
            yield s.x

    finish(Problem([(0, 1)], np.sum), budget, Watches())
    assert seen == expected


@pytest.mark.parametrize(("ties", "expected"), [(False, [1, 0, 0]), (True, [1, 1, 0])])
def test_an_equal_trial_replaces_its_member_only_on_request(ties, expected):
    search = Search(np.zeros((3, 1)), np.zeros(1), np.ones(1), np.random.default_rng(0), Budget(9))
    search.fitness[:] = 5
    replaced = search.keep_better(np.ones((3, 1)), np.array([4.0, 5, 6]), ties=ties)
    assert replaced.tolist() == search.x[:, 0].tolist() == expected
    assert search.fitness.tolist() == [4, 5, 5]
