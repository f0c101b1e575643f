"""What `minimize` and `AskTell` share: starting one run, and describing it as SciPy would."""

import math
import secrets
from typing import TYPE_CHECKING, Any

import numpy as np

from raysca.core.algorithm import Algorithm
from raysca.core.arrays import Floats
from raysca.core.budget import Budget
from raysca.core.errors import InputError
from raysca.core.limits import whole_number
from raysca.core.migration import start_run
from raysca.core.policy import Policy
from raysca.core.problem import Problem
from raysca.core.run import BaseRun, RunSetup

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

DEFAULT_ALGORITHM = "jso"  # first in +experiment=leaderboard


def seed_from(seed: Any) -> int:
    if seed is None:
        return secrets.randbits(48)
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**48))
    return whole_number("seed", seed, 0)


def _first_members(x0: Any, problem: Problem) -> Floats | None:
    if x0 is None:
        return None
    try:
        points = np.array(x0, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        raise InputError(f"x0 must be numbers, not {x0!r}.") from None
    if points.ndim != 2 or points.shape[1] != problem.dim:
        raise InputError(f"x0 must have shape ({problem.dim},) or (n, {problem.dim}), not {np.shape(x0)}.")
    if not ((problem.lower <= points) & (points <= problem.upper)).all():
        raise InputError("x0 must lie within the bounds.")
    return points


def begin(
    problem: Problem,
    algorithm: Algorithm,
    budget: Budget,
    seed: int,
    x0: Any,
    policy: Policy,
) -> BaseRun:
    return start_run([algorithm], RunSetup(problem, budget, seed, policy, _first_members(x0, problem)))


def result_of(active_run: BaseRun, seed: int, stopped: bool = False) -> "OptimizeResult":
    from scipy.optimize import OptimizeResult

    value, violation, feasible = active_run.best_so_far().latest()
    if not math.isfinite(value):
        message = "The objective was NaN or infinite at every point."
    elif not feasible:
        message = "No feasible point was found; this one violates the constraints least."
    elif stopped:
        message = "Stopped by the callback."
    else:
        message = "The budget is spent." if active_run.done else "In progress."
    return OptimizeResult(
        x=active_run.best_so_far().x.copy(),
        fun=value,
        success=feasible and not stopped,
        message=message,
        nfev=active_run.evaluations,
        nit=active_run.generations,
        feasible=feasible,
        maxcv=violation,
        seed=seed,
    )
