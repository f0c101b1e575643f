"""One optimisation, called as SciPy's are."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import cloudpickle
import numpy as np

from raysca.algorithms.choice import configure
from raysca.api.scipy_style import as_problem
from raysca.api.single_run import DEFAULT_ALGORITHM, begin, result_of, seed_from
from raysca.core.algorithm import Algorithm
from raysca.core.arrays import Floats
from raysca.core.budget import Budget
from raysca.core.errors import InputError
from raysca.core.limits import MAX_ACTORS, whole_number
from raysca.core.policy import Policy
from raysca.core.problem import Problem, Values
from raysca.core.run import BaseRun

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def minimize(
    fun: Callable[..., Any] | Problem,
    bounds: Any = None,
    args: Any = (),
    *,
    algorithm: str | Algorithm | type[Algorithm] = DEFAULT_ALGORITHM,
    options: Mapping[str, Any] | None = None,
    budget: float | str | None = None,
    iterations: int | None = None,
    seed: int | np.random.Generator | None = None,
    x0: Any = None,
    constraints: Any = None,
    integrality: Any = None,
    vectorized: bool = False,
    policy: str = Policy.policy,
    tolerance: float = Policy.tolerance,
    callback: Callable[..., Any] | None = None,
    evaluators: int = 0,
) -> "OptimizeResult":
    """Minimise `fun(x, *args)` within `bounds`, or optimise a Problem.

    The whole budget is spent: there is no test of convergence, and no local polishing.

    Parameters
    ----------
    fun : callable or Problem
        `fun(x, *args)` takes a point, an array of shape (dim,), and returns a number. NaN and infinity count as worst.
        A Problem brings its own bounds and constraints, and may be one to maximise.
    bounds : sequence or scipy.optimize.Bounds
        For each variable a finite `(low, high)` pair, or a `Real`, `Integer`, `Stepped` or `Choice`.
    args : tuple
        Further arguments of `fun`.
    algorithm : str, Algorithm or a subclass of it
        A name from `python -m raysca list algorithms`, the path of a Python file, a class or an instance.
    options : dict
        The algorithm's parameters, such as `{"population": 50}`.
    budget : int or str
        The number of evaluations. `"1000D"` means 1,000 per variable. By default 10,000 per variable.
    iterations : int
        Generations after the first population, in place of `budget`.
    seed : int or numpy.random.Generator
        The same seed repeats the run. Without one, a seed is drawn and returned in the result.
    x0 : array_like
        A point (dim,) or several (n, dim) within the bounds, to be part of the first population.
    constraints : callable, dict, SciPy constraint, or a list of them
        A function's values are met at `<= 0`. A dict is read as by SciPy's SLSQP, where `"ineq"` is met at `>= 0`.
        `NonlinearConstraint`, `LinearConstraint` and `Bounds` work too; equal limits make an equality, met within 1e-4.
    integrality : array_like of bool
        True for each variable that is a whole number.
    vectorized : bool
        If true, `fun` and the constraints get a row per point, (n, dim), and return (n,) and (n, m). This is the
        transpose of what SciPy passes.
    policy : {"feasibility", "death", "static", "multiplicative"}
        How infeasible points are ranked during the search: below all feasible ones and by their violation, as
        infinitely bad, or with one of two penalties. The result is always the best feasible point seen.
    tolerance : float
        By how much a constraint may exceed 0.
    callback : callable
        Called after each generation, as `callback(intermediate_result)` or `callback(x)`. It stops the run by
        returning True or raising StopIteration.
    evaluators : int
        Starts Ray, and shares each batch of points among that many processes. Worth it for an expensive `fun`.

    Returns
    -------
    scipy.optimize.OptimizeResult
        `x` and `fun`: the best feasible point and its value, or with none the least violating point. `feasible` and
        `maxcv`: whether it is feasible, and its largest violation. `success`: it is feasible, and no callback stopped
        the run. Also `message`, `nfev` (evaluations), `nit` (generations) and `seed`.

    Raises
    ------
    InputError
        If an argument is invalid, or `fun` or a constraint returns something other than numbers of the right shape.
    RuntimeError
        If an evaluation fails on an evaluator. Without evaluators, the exceptions of `fun` pass through as they are.

    Examples
    --------
    >>> import raysca
    >>> result = raysca.minimize(lambda x: ((x - 1) ** 2).sum(), [(-5, 5)] * 3, seed=1)
    >>> result.x.round(3).tolist()
    [1.0, 1.0, 1.0]

    With a whole number, and the constraint x[0] + x[1] <= 3.5:

    >>> bounds = [raysca.Integer(0, 10), (0, 10)]
    >>> result = raysca.minimize(lambda x: -x[0] * x[1], bounds, constraints=lambda x: x.sum() - 3.5, seed=1)
    >>> result.x.round(3).tolist(), result.feasible
    ([2.0, 1.5], True)
    """
    if not isinstance(fun, Problem):
        problem = as_problem(fun, bounds, args, constraints, integrality, vectorized)
    elif all(given is None for given in (bounds, constraints, integrality)) and args == () and not vectorized:
        problem = fun
    else:
        raise InputError("A Problem has its own bounds, constraints and variables; pass it alone.")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}.")
    seed = seed_from(seed)
    limit = Budget.parse(budget, iterations, problem.dim)
    method = configure(algorithm, options or {})
    active_run = begin(problem, method, limit, seed, x0, Policy(policy, tolerance))
    should_stop = None if callback is None else _stopper(callback, active_run, seed)

    if whole_number("evaluators", evaluators, 0, MAX_ACTORS):
        from raysca.cluster.evaluation import warn_of_one_point_batches

        warn_of_one_point_batches([method], "The algorithm", "the option ")
        stopped = _on_actors(problem, active_run, should_stop, int(evaluators))
    elif should_stop:
        stopped = False
        while not (active_run.done or stopped):
            active_run.advance(problem.measure, seconds=0)
            stopped = should_stop()
    else:
        active_run.advance(problem.measure)
        stopped = False
    return result_of(active_run, seed, stopped)


def _stopper(callback: Callable[..., Any], active_run: BaseRun, seed: int) -> Callable[[], bool]:
    """Calls back in whichever of SciPy's three styles the callback is written."""
    try:
        parameters = inspect.signature(callback).parameters
    except ValueError:  # some built-in functions have none
        parameters = inspect.signature(lambda x: None).parameters
    positional = [each for each in parameters.values() if each.kind <= each.POSITIONAL_OR_KEYWORD]
    required = [each for each in positional if each.default is each.empty]

    def should_stop() -> bool:
        result = result_of(active_run, seed)
        try:
            if "intermediate_result" in parameters:
                return bool(callback(intermediate_result=result))
            if len(required) == 2:  # differential_evolution's (x, convergence); no convergence is measured here
                return bool(callback(result.x, 0.0))
            return bool(callback(result.x))
        except StopIteration:
            return True

    return should_stop


def _measure(pickled: bytes, x: Floats) -> Values:
    with np.errstate(all="ignore"):
        return _unpickled(pickled).measure(x.copy())


_unpickled = functools.lru_cache(maxsize=1)(cloudpickle.loads)


def _on_actors(problem: Problem, active_run: BaseRun, should_stop: Callable[[], bool] | None, evaluators: int) -> bool:
    from raysca.cluster.evaluation import shared_batches
    from raysca.cluster.executor import Executor
    from raysca.cluster.session import cluster_address
    from raysca.cluster.tasks import PoolRequest, RunTasks, TaskFailed, TaskRounds
    from raysca.files.live import sendable

    measure = functools.partial(_measure, sendable(problem.name, problem, problem.functions()))
    stopped = False

    def rounds() -> TaskRounds:
        nonlocal stopped
        try:
            while not (active_run.done or stopped):
                yield from shared_batches(active_run.batches(seconds=0), measure, problem.vectorized, evaluators)
                stopped = bool(should_stop and should_stop())
        except TaskFailed as failure:
            raise RuntimeError(f"An evaluation failed: {failure.cause}\n{failure.details}") from None

    with Executor() as executor, np.errstate(all="ignore"):
        pool = executor.pool(cluster_address(None), __name__)
        pool.start(PoolRequest(runs=1, actors_per_run=evaluators, evaluators=evaluators, limit=evaluators))
        pool.run([RunTasks(rounds(), "evaluation", evaluators)], lambda: None)
    return stopped
