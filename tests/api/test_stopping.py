"""Ending a call of `minimize` early, and what is left of it."""

import itertools
import pickle
import time

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

import raysca

BOX = [(-5, 5)] * 2


class Sphere:
    """Keeps its values, and raises an error at one of its calls."""

    def __init__(self, error=None, at=None):
        self.values, self.error, self.at = [], error, at

    def __call__(self, x):
        if len(self.values) + 1 == self.at:
            raise self.error
        self.values.append(float(x @ x))
        return self.values[-1]


def test_a_target_ends_the_run_with_the_batch_that_reaches_it():
    sphere = Sphere()
    result = raysca.minimize(sphere, BOX, algorithm="gwo", target=1e-3, seed=1)
    first = next(count for count, value in enumerate(sphere.values, 1) if value <= 1e-3)
    assert (result.stop, result.success, result.fun) == ("target", True, min(sphere.values))
    assert result.nfev == len(sphere.values) == 30 * -(-first // 30)


def test_a_target_needs_a_feasible_point_and_follows_the_direction():
    limited = raysca.minimize(Sphere(), BOX, constraints=lambda x: 2 - x[0], target=1, budget=900, seed=1)
    assert (limited.stop, limited.nfev) == ("budget", 900)
    upwards = raysca.minimize(raysca.Problem(BOX, Sphere(), maximize=True), target=49, seed=1)
    assert (upwards.stop, upwards.fun >= 49) == ("target", True)
    with pytest.warns(UserWarning, match="is a value of the objective, whose optimum is 500"):
        raysca.minimize(raysca.problem("cec2017/f5"), target=1e-8, budget=100)


def test_a_stall_counts_evaluations_since_the_last_improvement():
    falling = itertools.count(0, -1)
    result = raysca.minimize(lambda x: max(next(falling), -49), BOX, algorithm="msca_dp", stall=100, seed=1)
    assert (result.stop, result.nfev, result.fun) == ("stall", 150, -49)


def test_a_time_limit_does_not_wait_for_the_end_of_a_generation(monkeypatch):
    sphere = Sphere()
    monkeypatch.setattr(time, "perf_counter", lambda: float(len(sphere.values)))  # each call takes a second
    result = raysca.minimize(sphere, BOX, algorithm="gwo", time_limit=44.5, seed=1)
    assert (result.stop, result.nfev, result.fun) == ("seconds", 45, min(sphere.values))


@pytest.mark.parametrize("algorithm", ["de", "mtv_sca_islands"])
@pytest.mark.parametrize(
    "extra",
    [{}, {"constraints": NonlinearConstraint(sum, -99, 99, keep_feasible=True)}, {"on_error": "worst"}],
    ids=["plain", "guarded", "supervised"],
)
def test_stop_iteration_keeps_every_point_of_an_unfinished_batch(algorithm, extra):
    sphere = Sphere(StopIteration, at=58)
    result = raysca.minimize(sphere, BOX, algorithm=algorithm, seed=1, **extra)
    assert (result.stop, result.success, result.nfev) == ("objective", False, 57)
    assert result.fun == min(sphere.values) == result.x @ result.x


@pytest.mark.parametrize("kind", [KeyboardInterrupt, ZeroDivisionError])
def test_ctrl_c_and_errors_pass_through_with_the_result(kind):
    sphere = Sphere(kind, at=258)
    with pytest.raises(kind) as raised:
        raysca.minimize(sphere, BOX, algorithm="de", seed=1)
    assert (raised.value.result.nfev, raised.value.result.fun) == (257, min(sphere.values))
    if kind is KeyboardInterrupt:
        assert repr(min(sphere.values)) in raised.value.__notes__[0]


def test_stop_iteration_at_the_first_point():
    with pytest.raises(raysca.InputError, match="before it had returned any value"):
        raysca.minimize(Sphere(StopIteration, at=1), BOX)


def test_ask_and_tell_stop_as_minimize_does(monkeypatch):
    def finished(**rules):
        optimizer = raysca.AskTell(BOX, seed=1, **rules)
        while not optimizer.done:
            optimizer = pickle.loads(pickle.dumps(optimizer))
            optimizer.tell([x @ x for x in optimizer.ask()])
        return pickle.loads(pickle.dumps(optimizer)).result

    result = finished(target=0.01)
    assert (result.stop, result.nfev) == ("target", raysca.minimize(Sphere(), BOX, target=0.01, seed=1).nfev)
    clock = itertools.count()
    monkeypatch.setattr("raysca.api.ask_tell.time", type("Clock", (), {"time": lambda: next(clock)}))
    result = finished(algorithm="gwo", time_limit=2.5)
    assert (result.stop, result.nfev) == ("seconds", 90)


def test_progress(capsys):
    result = raysca.minimize(Sphere(), BOX, algorithm="gwo", budget=300, progress=True, seed=1)
    first, *_, last = capsys.readouterr().err.splitlines()
    assert first.startswith("30/300 evaluations")
    assert last.startswith("300/300 evaluations")
    assert last.endswith(f"best {result.fun:.10g}")


def test_with_a_small_budget_the_default_is_far_better_than_random_search():
    def median(**options):
        runs = [raysca.minimize(lambda x: ((x - 1) ** 2).sum(), box, budget=200, seed=s, **options) for s in range(9)]
        return np.median([run.fun for run in runs])

    box = [(-5, 5)] * 10
    assert median() < median(algorithm="random_search") / 10


def test_a_first_population_that_takes_most_of_the_budget():
    with pytest.warns(UserWarning, match="first population of jso takes 182 of the 200 evaluations") as warned:
        raysca.minimize(sum, [(0, 1)] * 10, algorithm="jso", budget=200)
    assert warned[0].filename == __file__


def test_options_without_a_name_are_still_those_of_jso():
    assert raysca.minimize(sum, BOX, options={"memory": 3}, budget=60).algorithm == "jso"
