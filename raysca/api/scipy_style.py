"""A Problem from the arguments that SciPy's optimisers take."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.errors import InputError
from raysca.core.problem import Function, Problem, as_columns, as_rows
from raysca.core.space import Integer, Real, variables_of


@dataclass(frozen=True)
class _WithArguments:
    func: Callable[..., Any]  # named as in functools.partial
    args: tuple[Any, ...]

    def __call__(self, x: Floats) -> Any:
        return self.func(x, *self.args)


@dataclass(frozen=True)
class _Product:
    matrix: Floats

    def __call__(self, x: Floats) -> Floats:
        return (x[..., None, :] * self.matrix).sum(axis=-1)  # BLAS would round differently by batch size


@dataclass(frozen=True)
class _Between:
    """lower <= function(x) <= upper, an equality where the two are the same."""

    function: Function
    lower: Any
    upper: Any

    def __call__(self, x: Floats, vectorized: bool) -> tuple[Floats, Floats]:
        own = x.copy()
        if vectorized:
            values = as_columns("constraints", self.function(own), len(x))
        else:
            values = as_rows("constraints", [np.array(self.function(point)) for point in own])
        try:
            lower, upper = (np.broadcast_to(bound, values.shape[1]) for bound in (self.lower, self.upper))
        except ValueError:
            raise InputError(f"A constraint has {values.shape[1]} values, and limits that do not match.") from None
        equal = lower == upper
        above, below = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
        inequalities = np.hstack([values[:, above] - upper[above], lower[below] - values[:, below]])
        return inequalities, values[:, equal] - lower[equal]


class _Constrained(Problem):
    """Calls each constraint once per point, though it may hold inequalities and equalities alike."""

    limits: tuple[_Between, ...] = ()

    def measure(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        g, h = zip(*(limit(x, self.vectorized) for limit in self.limits), strict=True)
        return super().measure(x)[0], np.hstack(g), np.abs(np.hstack(h)) - self._equality_tolerance

    def functions(self) -> list[Any]:
        return [*super().functions(), *(limit.function for limit in self.limits)]


def _limit(constraint: Any, dim: int) -> _Between:
    if isinstance(constraint, dict):  # as for SLSQP, where an inequality is met at >= 0
        if constraint.get("type") not in ("eq", "ineq") or not callable(constraint.get("fun")):
            raise InputError("A constraint given as a dict needs a 'type' of 'eq' or 'ineq', and a 'fun'.")
        function = _WithArguments(constraint["fun"], tuple(constraint.get("args", ())))
        return _Between(function, 0.0, 0.0 if constraint["type"] == "eq" else np.inf)
    if hasattr(constraint, "lb"):
        if hasattr(constraint, "fun"):
            return _Between(constraint.fun, constraint.lb, constraint.ub)
        matrix = getattr(constraint, "A", np.eye(dim))
        matrix = np.atleast_2d(matrix.toarray() if hasattr(matrix, "toarray") else matrix).astype(float)
        if matrix.shape[1] != dim:
            raise InputError(f"A LinearConstraint needs a column for each of {dim} variables, not {matrix.shape[1]}.")
        return _Between(_Product(matrix), constraint.lb, constraint.ub)
    if callable(constraint):
        return _Between(constraint, -np.inf, 0.0)
    raise InputError(f"A constraint must be a function, NonlinearConstraint or LinearConstraint, not {constraint!r}.")


def typed_bounds(bounds: Any, integrality: Any = None) -> list[Any]:
    """Variables from SciPy's `Bounds` or from pairs."""
    if hasattr(bounds, "lb"):
        bounds = np.column_stack(np.broadcast_arrays(np.atleast_1d(bounds.lb), bounds.ub)).tolist()
    variables = variables_of(bounds)
    try:
        whole = np.broadcast_to(np.array(False if integrality is None else integrality, dtype=bool), len(variables))
    except ValueError:
        raise InputError(f"integrality needs one True or False for each of {len(variables)} variables.") from None
    return [
        Integer(variable.low, variable.high, variable.name) if flag and isinstance(variable, Real) else variable
        for variable, flag in zip(variables, whole, strict=True)
    ]


def as_problem(fun: Any, bounds: Any, args: Any, constraints: Any, integrality: Any, vectorized: bool) -> Problem:
    variables = typed_bounds(bounds, integrality)
    args = tuple(args) if isinstance(args, tuple | list) else (args,)
    objective = _WithArguments(fun, args) if args and callable(fun) else fun
    given = constraints if isinstance(constraints, list | tuple) else [constraints]
    if constraints is None or not given:
        return Problem(variables, objective, vectorized=vectorized)
    problem = _Constrained(variables, objective, vectorized=vectorized)
    problem.limits = tuple(_limit(constraint, problem.dim) for constraint in given)
    return problem
