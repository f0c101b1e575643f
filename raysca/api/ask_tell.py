"""An optimisation whose points are evaluated elsewhere."""

import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from raysca.algorithms.choice import configure
from raysca.api.scipy_style import typed_bounds
from raysca.api.single_run import DEFAULT_ALGORITHM, begin, result_of, seed_from
from raysca.core.algorithm import Algorithm
from raysca.core.arrays import Floats
from raysca.core.budget import Budget
from raysca.core.errors import InputError
from raysca.core.policy import Policy
from raysca.core.problem import Problem, Values, as_columns
from raysca.core.run import BaseRun

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


class AskTell:
    """An optimisation whose points you evaluate yourself: `ask` for points, `tell` their values, until `done`.

    For the same seed it gives the result of `minimize`. It can be pickled at any time, also between `ask` and `tell`,
    and loaded again with the same release of raysca.

    Parameters
    ----------
    bounds, algorithm, options, budget, iterations, seed, x0, integrality, policy, tolerance
        As for `minimize`.

    Raises
    ------
    InputError
        If an argument is invalid.

    Examples
    --------
    >>> import raysca
    >>> optimizer = raysca.AskTell([(-5, 5)] * 2, budget=3000, seed=1)
    >>> while not optimizer.done:
    ...     x = optimizer.ask()
    ...     optimizer.tell(((x - 2) ** 2).sum(axis=1))
    >>> optimizer.result.x.round(3).tolist()
    [2.0, 2.0]
    """

    def __init__(
        self,
        bounds: Any,
        *,
        algorithm: str | Algorithm | type[Algorithm] = DEFAULT_ALGORITHM,
        options: Mapping[str, Any] | None = None,
        budget: float | str | None = None,
        iterations: int | None = None,
        seed: int | np.random.Generator | None = None,
        x0: Any = None,
        integrality: Any = None,
        policy: str = Policy.policy,
        tolerance: float = Policy.tolerance,
    ) -> None:
        problem = Problem(typed_bounds(bounds, integrality), np.sum)  # the objective is never called
        self._seed = seed_from(seed)
        self._constraints: int | None = None  # how many, once told
        limit = Budget.parse(budget, iterations, problem.dim)
        method = configure(algorithm, options or {})
        self._enter(begin(problem, method, limit, self._seed, x0, Policy(policy, tolerance)))

    @property
    def done(self) -> bool:
        """Whether the budget is spent."""
        return self._asked is None

    def ask(self) -> Floats:
        """The points to evaluate next. They stay the same until `tell`.

        Returns
        -------
        ndarray of shape (n, dim)
            Design values, a row per point. The algorithm chooses n.

        Raises
        ------
        InputError
            If the budget is spent.
        """
        if self._asked is None:
            raise InputError("The budget is spent. Check done before asking.")
        return self._asked.copy()

    def tell(self, values: ArrayLike, constraints: ArrayLike | None = None) -> None:
        """Report the results at the points of the latest `ask`, in their order.

        Parameters
        ----------
        values : array_like of shape (n,)
            The objective, or NaN where it could not be evaluated.
        constraints : array_like of shape (n, m)
            Values that are met at `<= 0`. Give the same number of them every time, or none.

        Raises
        ------
        InputError
            If a shape is wrong, or the budget is spent.
        """
        count = len(self.ask())
        f = np.array(values, dtype=float, ndmin=1)
        if f.shape not in ((count,), (count, 1)):
            raise InputError(f"tell needs one value for each of the {count} points asked for, not shape {f.shape}.")
        g = None if constraints is None else as_columns("constraints", np.asarray(constraints), count)
        width = 0 if g is None else g.shape[1]
        if self._constraints not in (None, width):
            raise InputError(f"tell was given {self._constraints} constraints per point before, and now {width}.")
        self._constraints = width
        self._answer((f.ravel(), g, None))

    @property
    def result(self) -> "OptimizeResult":
        """The best so far, as `minimize` returns it. Raises InputError before the first `tell`."""
        if not self._active_run.evaluations:
            raise InputError("There is no result before the first tell.")
        return result_of(self._active_run, self._seed)

    def _enter(self, active_run: BaseRun) -> None:
        """Start the next generation that asks for anything."""
        self._active_run, self._asked = active_run, None
        # A generator cannot be pickled, but its start and what it was told can.
        self._start, self._told = active_run, list[Values]()
        while self._asked is None and not active_run.done:
            self._start = copy.deepcopy(active_run)
            self._batches = active_run.step()
            with np.errstate(all="ignore"):
                self._asked = next(self._batches, None)

    def _answer(self, values: Values) -> None:
        self._told.append(copy.deepcopy(values))
        try:
            with np.errstate(all="ignore"):
                self._asked = self._batches.send(values)
        except StopIteration:
            self._enter(self._active_run)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._seed, self._constraints, self._start, self._told

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._seed, self._constraints, start, told = copy.deepcopy(state)
        self._enter(start)
        for values in told:
            self._answer(values)
