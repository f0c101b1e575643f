"""Constraints in SciPy's forms: a function with limits on its values."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from raysca.core.arrays import Bools, Floats
from raysca.core.errors import InputError


@dataclass(frozen=True)
class WithArguments:
    func: Callable[..., Any]  # named as in functools.partial
    args: tuple[Any, ...]

    def __call__(self, x: Any) -> Any:
        return self.func(x, *self.args)


def with_arguments(function: Any, args: Any) -> Any:
    """One that is no tuple or list counts as a single argument."""
    args = tuple(args) if isinstance(args, tuple | list) else (args,)
    return WithArguments(function, args) if args and callable(function) else function


@dataclass(frozen=True)
class _Product:
    matrix: Floats

    def __call__(self, x: Any) -> Floats:
        if isinstance(x, Mapping):
            raise InputError("With bounds as a dict, write a linear constraint as a function of the names.")
        return (x[..., None, :] * self.matrix).sum(axis=-1)  # BLAS would round differently by batch size


@dataclass(frozen=True)
class LimitedFunction:
    """lower <= function(x) <= upper, an equality where the two are the same."""

    function: Callable[[Any], Any]
    lower: Any
    upper: Any
    keep_feasible: Any = False  # for all of its values, or for each

    @functools.cached_property
    def is_guard(self) -> bool:
        return bool(np.any(self.keep_feasible))

    def split(self, values: Floats) -> tuple[Floats, Floats]:
        """Inequalities that are met at `<= 0`, and equalities that are met at 0."""
        lower, upper, _ = self._limits(values)
        equal = lower == upper
        above, below = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
        inequalities = np.hstack([values[:, above] - upper[above], lower[below] - values[:, below]])
        return inequalities, values[:, equal] - lower[equal]

    def admits(self, values: Floats) -> Bools:
        """Whether the objective may be called at each point. As in SciPy, equalities never forbid it."""
        lower, upper, kept = self._limits(values)
        met = (lower <= values) & (values <= upper)
        return met[:, kept.astype(bool) & (lower != upper)].all(axis=1)

    def _limits(self, values: Floats) -> list[Any]:
        try:
            return [np.broadcast_to(each, values.shape[1]) for each in (self.lower, self.upper, self.keep_feasible)]
        except ValueError:
            raise InputError(f"A constraint has {values.shape[1]} values, and limits that do not match.") from None


def limited_functions(constraints: Any, dim: int) -> tuple[LimitedFunction, ...]:
    """From one constraint or a list of them."""
    given = constraints if isinstance(constraints, list | tuple) else [constraints]
    return tuple(_limited(constraint, dim) for constraint in given)


def _limited(constraint: Any, dim: int) -> LimitedFunction:
    if isinstance(constraint, dict):  # as for SLSQP, where an inequality is met at >= 0
        kind = str(constraint.get("type")).lower()
        if kind not in ("eq", "ineq") or not callable(constraint.get("fun")):
            raise InputError("A constraint given as a dict needs a 'type' of 'eq' or 'ineq', and a 'fun'.")
        function = with_arguments(constraint["fun"], constraint.get("args", ()))
        return LimitedFunction(function, 0.0, 0.0 if kind == "eq" else np.inf)
    if hasattr(constraint, "lb"):
        function = constraint.fun if hasattr(constraint, "fun") else _Product(_matrix_of(constraint, dim))
        lower, upper = _numeric_limits(constraint)
        return LimitedFunction(function, lower, upper, getattr(constraint, "keep_feasible", False))
    if callable(constraint):
        return LimitedFunction(constraint, -np.inf, 0.0)
    raise InputError(f"A constraint must be a function, NonlinearConstraint or LinearConstraint, not {constraint!r}.")


def _numeric_limits(constraint: Any) -> tuple[Floats, Floats]:
    try:  # None becomes NaN
        lower, upper = np.array(constraint.lb, dtype=float), np.array(constraint.ub, dtype=float)
        if (lower <= upper).all():
            return lower, upper
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"A constraint needs numbers lb <= ub, with infinity for no limit, not {constraint.lb!r} and {constraint.ub!r}."
    )


def _matrix_of(constraint: Any, dim: int) -> Floats:
    matrix = constraint.A if hasattr(constraint, "A") else np.eye(dim)
    matrix = np.atleast_2d(matrix.toarray() if hasattr(matrix, "toarray") else np.asarray(matrix)).astype(float)
    if matrix.shape[1] != dim:
        raise InputError(f"A LinearConstraint needs a column for each of {dim} variables, not {matrix.shape[1]}.")
    return matrix
