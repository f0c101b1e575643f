"""What gets optimised."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from raysca.core.arrays import Floats
from raysca.core.errors import InputError
from raysca.core.limits import real_number
from raysca.core.space import Space

# Objective (n,), inequalities (n, m) and equalities (n, k); each constraint is met where its value is <= 0.
Values = tuple[Floats, Floats | None, Floats | None]
Measure = Callable[[Floats], Values]
Function = Callable[[Floats], Any]

_MUTABLE = (np.ndarray, list)


class Problem:
    """An objective over a box, perhaps with constraints. Pass it to `minimize` or `run`, or define it in a task file.

    Parameters
    ----------
    bounds : sequence
        For each variable a finite `(low, high)` pair, or a `Real`, `Integer`, `Stepped` or `Choice`.
    objective : callable
        Takes a point, an array of shape (dim,), and returns a number. NaN and infinity count as worst.
    constraints : callable
        Returns numbers that are met at `<= 0`.
    equalities : callable
        Returns numbers that are met at 0.
    equality_tolerance : float
        How far from 0 those may be.
    optimum : float
        The best known value. Results are then also given as errors from it.
    maximize : bool
        Whether a larger objective is better.
    vectorized : bool
        If true, each function gets a row per point, (n, dim). `objective` then returns (n,), and the other two (n, m)
        or a list of m arrays.
    name : str
        In a study's tables. With the study's seed it decides the seeds of the runs.

    Raises
    ------
    InputError
        If an argument is invalid.

    Examples
    --------
    >>> import raysca
    >>> fence = raysca.Problem([(0, 10)] * 2, lambda x: x[0] * x[1], constraints=lambda x: x.sum() - 8, maximize=True)
    >>> round(raysca.minimize(fence, seed=1).fun, 3)
    16.0
    """

    # Built-in problems set these.
    error_floor = 0.0  # smaller errors count as 0
    note = ""  # a caveat, shown wherever the problem's results are
    optimum_near_origin = False  # though not exactly there
    takes_lone_point = False  # the vectorised functions also take shape (dim,), where scalars make them much quicker
    noise: Callable[[np.random.Generator, int], Floats] | None = None  # the run adds it to the objective

    def __init__(
        self,
        bounds: Iterable[Any],
        objective: Function,
        *,
        constraints: Function | None = None,
        equalities: Function | None = None,
        equality_tolerance: float = 1e-4,
        optimum: float | None = None,
        maximize: bool = False,
        vectorized: bool = False,
        name: str = "problem",
    ) -> None:
        for role, function in (("objective", objective), ("constraints", constraints), ("equalities", equalities)):
            if not callable(function) and (function is not None or role == "objective"):
                raise InputError(f"{role} must be a function of x, not {function!r}.")
        for switch, value in (("maximize", maximize), ("vectorized", vectorized)):
            if not isinstance(value, bool | np.bool_):
                raise InputError(f"{switch} must be True or False, not {value!r}.")
        if not isinstance(name, str) or not name:
            raise InputError(f"name must be some text, not {name!r}.")
        self.name = name
        self.space = Space(bounds)
        self.optimum = None if optimum is None else real_number("optimum", optimum)
        self.maximize = bool(maximize)
        self.vectorized = bool(vectorized)
        self._equality_tolerance = real_number("equality_tolerance", equality_tolerance, 0)
        self._objective, self._constraints, self._equalities = objective, constraints, equalities

    def __repr__(self) -> str:
        return f"Problem({self.name!r}, dim={self.dim})"

    @property
    def dim(self) -> int:
        """The number of variables."""
        return self.space.dim

    @property
    def lower(self) -> Floats:
        """The least value of each variable."""
        return self.space.lower.copy()

    @property
    def upper(self) -> Floats:
        """The greatest value of each variable."""
        return self.space.upper.copy()

    def evaluate(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The objective and the constraints at some points, without any noise.

        Parameters
        ----------
        x : array_like of shape (n, dim) or (dim,)
            Design values. They are taken as they are, also outside the bounds or between the steps of a variable.

        Returns
        -------
        objective : ndarray of shape (n,)
        constraints : ndarray of shape (n, m)
            A point is feasible where these are all `<= 0`. Equalities come last, as `abs(h) - equality_tolerance`.

        Raises
        ------
        InputError
            If `x`, or what a function returns, has the wrong shape.
        """
        points = np.array(x, dtype=float, order="C", ndmin=2)
        if points.ndim != 2 or points.shape[1] != self.dim or not len(points):
            raise InputError(f"{self.name} takes points of shape (n, {self.dim}), not {np.shape(x)}.")
        with np.errstate(all="ignore"):
            f, g, h = self.measure(points)
        constraints = np.hstack([np.empty((len(f), 0)), *(part for part in (g, h) if part is not None)])
        return f, np.where(np.isfinite(constraints), constraints, np.inf)

    def measure(self, x: Floats) -> Values:
        """What the run loop calls. `x` is C-ordered float64 and stays unchanged; the arrays returned are new."""
        f = self._call("objective", self._objective, x)
        if f.shape[1] != 1:
            raise InputError(f"objective must return one number per point, not {f.shape[1]}.")
        g = None if self._constraints is None else self._call("constraints", self._constraints, x)
        h = None if self._equalities is None else self._call("equalities", self._equalities, x)
        return f[:, 0], g, None if h is None else np.abs(h) - self._equality_tolerance

    def may_have_constraints(self) -> bool:
        """False only where `measure` is sure to return none."""
        own_measure = type(self).measure is not Problem.measure
        return own_measure or self._constraints is not None or self._equalities is not None

    def functions(self) -> list[Any]:
        """The code that the problem consists of."""
        return [type(self), self._objective, self._constraints, self._equalities]

    def describe(self, x: Floats) -> str:
        """A design in words where its numbers say little, such as routes or section names; otherwise empty."""
        return ""

    def drawing(self, x: Floats) -> dict[str, Any] | None:
        """Plain data from which the report can draw a design, if the problem has a picture."""
        return None

    def _call(self, role: str, function: Function, x: Floats) -> Floats:
        own = x.copy()  # the function may change its argument
        if self.takes_lone_point and len(x) == 1:
            return np.array(function(own[0]), ndmin=2)
        if self.vectorized:
            return as_columns(role, function(own), len(x))
        return as_rows(role, _each(function, own))


def _each(function: Function, points: Floats) -> list[Any]:
    """Results at each point, copied at once: a function may fill the same array or list every time."""
    results = (function(point) for point in points)
    return [result.copy() if isinstance(result, _MUTABLE) else result for result in results]


def _numbers(role: str, returned: Any) -> Floats:
    try:
        array = np.array(returned, order="C")
    except ValueError:
        raise InputError(f"{role} must return the same number of values for every point.") from None
    if array.dtype == np.float64:
        return array
    if array.dtype.kind == "b" and role != "objective":
        raise InputError(f"{role} must return numbers, not True or False: write a <= b as a - b.")
    try:
        if array.dtype.kind in "fiub" or (array.dtype.kind == "O" and None not in array):
            return array.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{role} must return real numbers, not {array.ravel()[:1].tolist()[0]!r}.")


def as_rows(role: str, results: Sequence[Any]) -> Floats:
    """One result per point, as an (n, m) array."""
    array = _numbers(role, results)
    return array.reshape(len(results), array.size // len(results))


def as_columns(role: str, returned: Any, count: int) -> Floats:
    """A vectorised function's result for `count` points, as an (n, m) array."""
    array = _numbers(role, returned)
    if role != "objective" and isinstance(returned, (list, tuple)):
        if not returned:
            return np.empty((count, 0))
        if isinstance(returned[0], np.ndarray):
            array = array.T.copy()
    if array.ndim not in (1, 2) or len(array) != count:
        wanted = f"({count},)" if role == "objective" else f"({count}, m)"
        raise InputError(f"For {count} points the vectorized {role} must return shape {wanted}, not {array.shape}.")
    return array if array.ndim == 2 else array[:, None]


def join(parts: Sequence[Values]) -> Values:
    """The values of a batch that was evaluated in pieces."""
    f, g, h = zip(*parts, strict=True)
    for role, pieces in (("constraints", g), ("equalities", h)):
        if pieces[0] is not None and len({piece.shape[1] for piece in pieces}) > 1:
            raise InputError(f"{role} must return the same number of values for every point.")
    return np.concatenate(f), None if g[0] is None else np.concatenate(g), None if h[0] is None else np.concatenate(h)
