import subprocess
import sys

import cmaes
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca.algorithms.evolution.cma_es import CMAES
from raysca.core.base_run import RunSetup
from raysca.core.budget import Budget
from raysca.core.errors import InputError
from raysca.core.migration import accept_migrants
from raysca.core.problem import Problem
from raysca.core.run import Run


def finished(objective, budget, algorithm=None, dim=3):
    problem = Problem([(LOWER, UPPER)] * dim, objective, vectorized=True)
    run = Run(algorithm or CMAES(), RunSetup(problem, budget, 1))
    run.advance(problem.measure)
    return run


def mirrored(value):
    while not 0 <= value <= 1:
        value = -value if value < 0 else 2 - value
    return LOWER + (UPPER - LOWER) * value


def test_it_follows_the_librarys_own_ask_and_tell_with_points_mirrored_into_the_box():
    stepper = Stepper(CMAES(sigma=1))
    was = stepper.before()
    library = cmaes.CMA((was.best - LOWER) / (UPPER - LOWER), 1.0)
    library._rng = type("Replay", (), {"randn": was.rng.standard_normal})
    for _ in range(4):
        samples = [library.ask() for _ in range(library.population_size)]
        points = np.vectorize(mirrored)(samples)
        assert_allclose(stepper.step()[0], points)
        library.tell(list(zip(samples, bowl(points), strict=True)))


def test_it_restarts_with_twice_the_population_once_it_has_converged():
    stepper = Stepper(CMAES(), budget=10_000)
    while len(points := stepper.step()[0]) == 7:
        pass
    assert len(points) == 14
    assert stepper.search.best.fitness < 1e-11
    assert points.std(axis=0).min() > 1


def test_growth_has_a_limit_under_a_budget_of_iterations():
    run = finished(lambda x: np.zeros(len(x)), Budget(iterations=85), CMAES(growth=10), dim=1)
    assert run.search.size == 512 * 4


def test_it_reaches_an_optimum_in_a_corner():
    assert_allclose(finished(lambda x: x[:, 0] - x[:, 1], Budget(900), dim=2).outcome().x, [LOWER, UPPER], atol=1e-6)


@pytest.mark.parametrize("mean", [0.9, -0.9, 3.1], ids=["in the box", "mirrored below", "mirrored above"])
def test_a_far_migrant_pulls_the_mean_by_a_plausible_step(mean):
    steppers = [Stepper(CMAES(sigma=1e-3)) for _ in range(2)]
    for stepper in steppers:
        stepper.algorithm.strategy.mean[:] = mean
        stepper.step()
    accept_migrants(steppers[1].run, np.full((1, 3), 3.0), np.zeros(1))
    for stepper in steppers:
        stepper.step()
    moved_alone, moved = (np.vectorize(mirrored)(stepper.algorithm.strategy.mean) - 17 for stepper in steppers)
    assert moved.sum() < moved_alone.sum()
    assert np.linalg.norm(moved) < 3 * 1e-3 * (UPPER - LOWER)


def test_too_many_dimensions_are_refused():
    with pytest.raises(InputError, match="5,000 dimensions"):
        CMAES().population_size(5000)


def test_the_library_is_not_imported_before_a_run():
    code = "import sys, raysca.algorithms.evolution.cma_es as m; m.CMAES(); sys.exit('cmaes' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
