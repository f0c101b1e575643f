"""Equalities, whose tolerance shrinks in the course of a run."""

import math

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint
from support.running import content, study, write

import raysca
from raysca.algorithms.registry import families
from raysca.core.budget import Budget
from raysca.core.equalities import ShrinkingTolerance
from raysca.core.policy import Policy
from raysca.core.search import Search

BOX = [(-2, 2)] * 3
SPHERE = """
    bounds = [(-2, 2)] * 3
    vectorized = True

    def objective(x):
        return x.sum(axis=1)

    def equalities(x):
        return (x * x).sum(axis=1) - 3
"""


def on_sphere(**options):
    """The least sum on x @ x = 3 is -3, at (-1, -1, -1)."""
    return raysca.Problem(
        BOX, lambda x: x.sum(axis=1), equalities=lambda x: (x * x).sum(axis=1) - 3, vectorized=True, **options
    )


@pytest.mark.parametrize("seed", range(1, 4))
def test_the_default_finds_the_optimum_on_a_sphere(seed):
    result = raysca.minimize(sum, BOX, constraints=NonlinearConstraint(lambda x: x @ x, 3, 3), seed=seed)
    assert result.success
    assert abs(result.x @ result.x - 3) <= 1e-4
    assert result.fun == pytest.approx(-3, abs=1e-4)


def tilted():
    """The least x0 + 2 x1 + 3 x2 on that sphere is -sqrt(3 x 14), where no corner or diagonal of the box leads."""
    return raysca.Problem(BOX, lambda x: x @ [1, 2, 3], equalities=lambda x: (x * x).sum(axis=1) - 3, vectorized=True)


@pytest.mark.parametrize("algorithm", families())
def test_every_algorithm_ends_feasible_and_on_the_best_eighth_of_the_sphere(algorithm):
    result = raysca.minimize(tilted(), algorithm=algorithm, budget=3000, seed=1)
    assert abs(result.x @ result.x - 3) <= 1e-4
    assert result.nfev == 3000
    assert result.fun < -0.75 * math.sqrt(42)


@pytest.mark.parametrize("algorithm", ["de", "lshade", "mtv_sca_islands"])
def test_the_shrinking_tolerance_alone_leads_to_the_optimum(algorithm, monkeypatch):
    monkeypatch.setattr("raysca.core.projection.MAX_PROJECTED_DIM", 0)
    result = raysca.minimize(tilted(), algorithm=algorithm, seed=1)
    assert (result.feasible, result.fun) == (True, pytest.approx(-math.sqrt(42), rel=0.01))


def test_equalities_of_different_units():
    def equalities(x):
        return np.column_stack([1e4 * (x.sum(axis=1) - 1), (x * x).sum(axis=1) - 1])

    # A circle through (1, 0, 0), (0, 1, 0) and (0, 0, 1), on which the least x0 is -1/3.
    result = raysca.minimize(raysca.Problem(BOX, lambda x: x[:, 0], equalities=equalities, vectorized=True), seed=1)
    assert (result.feasible, result.fun) == (True, pytest.approx(-1 / 3, abs=1e-3))


def test_an_algorithm_that_keeps_old_fitness_to_itself_is_not_held_back(monkeypatch):
    class Climber(raysca.Algorithm):
        def start(self, s):
            fitness = yield s.x
            self.x, self.fitness, self.step = s.x[fitness.argmin()], fitness.min(), 0.3

        def generation(self, s):
            trials = s.clip(self.x + self.step * 10 ** s.rng.uniform(-4, 0, (30, 1)) * s.rng.standard_normal((30, 3)))
            fitness = yield trials
            if fitness.min() < self.fitness:
                self.x, self.fitness = trials[fitness.argmin()], fitness.min()

    monkeypatch.setattr("raysca.core.projection.MAX_PROJECTED_DIM", 0)
    result = raysca.minimize(on_sphere(), algorithm=Climber, seed=1)
    assert result.feasible
    assert result.fun == pytest.approx(-3, abs=0.01)


def test_maximising_with_an_inequality_that_is_never_relaxed():
    problem = on_sphere(maximize=True, constraints=lambda x: x[:, 0] - 0.5)
    result = raysca.minimize(problem, seed=1)
    assert result.x[0] <= 0.5
    assert result.fun == pytest.approx(0.5 + 2 * math.sqrt((3 - 0.25) / 2), abs=1e-3)


def test_a_run_that_ends_early_reports_only_what_is_truly_feasible():
    def stop_early(intermediate_result):
        return intermediate_result.nit == 5

    result = raysca.minimize(on_sphere(), callback=stop_early, seed=1)
    assert result.feasible
    assert abs(result.x @ result.x - 3) <= 1e-4


def test_a_stall_does_not_count_while_the_tolerance_shrinks():
    result = raysca.minimize(on_sphere(), stall=300, seed=1)
    assert (result.stop, round(result.fun, 3)) == ("stall", -3)


def test_ask_and_tell_take_equalities():
    optimizer = raysca.AskTell(BOX, seed=1)
    while not optimizer.done:
        x = optimizer.ask()
        optimizer.tell(x.sum(axis=1), equalities=(x * x).sum(axis=1) - 3)
    assert optimizer.result.x.tolist() == raysca.minimize(on_sphere(), seed=1).x.tolist()


def test_a_study_with_checkpoints_and_islands(tmp_path):
    settings = {"problems": write(tmp_path / "sphere.py", SPHERE), "algorithms": "jso", "budget": 30_000, "runs": 1}
    for islands in ({"count": 1}, {"count": 2}):
        whole = study(tmp_path / "whole", islands=islands, **settings).study
        assert whole.runs["value"][0].as_py() == pytest.approx(-3, abs=1e-3)
    short = settings | {"budget": 2000}
    study(tmp_path / "whole", **short)
    study(tmp_path / "pieces", checkpoint=0, **short)
    assert content(tmp_path / "pieces") == content(tmp_path / "whole")


def test_stored_runs_with_a_fixed_tolerance_are_not_reused(tmp_path, monkeypatch):
    settings = {"problems": write(tmp_path / "sphere.py", SPHERE), "algorithms": "sca", "budget": 300, "runs": 2}
    with monkeypatch.context() as patch:
        patch.setattr("raysca.study.plan.has_equality_function", lambda problem: False)
        study(tmp_path / "out", **settings)
    assert study(tmp_path / "out", **settings).counts.finished == 2


def test_each_equality_has_a_tolerance_in_its_own_units_and_members_are_judged_anew():
    # The first batch misses by 1,000 and by 0.1, so the tolerances start at 10,000 and 1.
    shrinking = ShrinkingTolerance(Policy(), 1e-4, np.array([[1000, 0.1]]) - 1e-4)
    x, f = np.array([[0.0], [1.0], [2.0]]), np.array([1.0, 2.0, 3.0])
    h = np.array([[0, 2], [5000, 0], [0.1, 0.001]]) - 1e-4
    s = Search(x, np.zeros(1), np.full(1, 2.0), np.random.default_rng(0), Budget(100))
    s.fitness = shrinking.fitness(x, f, None, h, Policy().apply(f, None, h)[0])
    assert s.fitness.argsort().tolist() == [1, 2, 0]
    shrinking.shrink(s, 0.35)  # halfway, they are 1 and 0.01
    assert (s.fitness.argmin(), s.best.x.tolist()) == (2, [2.0])
