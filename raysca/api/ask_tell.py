"""An optimisation whose points are evaluated elsewhere."""

import copy
import dataclasses
import reprlib
import time
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from raysca.api.foreign_arguments import explaining_foreign_keywords, with_integrality
from raysca.api.single_run import begin, seed_from, stop_from
from raysca.core.algorithm import Algorithm
from raysca.core.arrays import Floats
from raysca.core.base_run import BaseRun
from raysca.core.budget import Budget
from raysca.core.calling import Batch
from raysca.core.errors import InputError
from raysca.core.policy import Policy
from raysca.core.problem import Problem, equality_tolerance_of
from raysca.core.returned_values import as_columns
from raysca.core.stopping import SECONDS
from raysca.core.values import Values

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


class AskTell:
    """An optimisation whose points you evaluate yourself: `ask` for points, `tell` their values, until `done`.

    For the same seed it gives the result of `minimize`. It can be pickled at any time, also between `ask` and `tell`,
    and loaded again with the same release of raysca.

    Parameters
    ----------
    bounds, algorithm, options, budget, iterations, target, stall, seed, rng, x0, integrality, policy, tolerance
        As for `minimize`.
    time_limit : float
        The run ends at the first `tell` after this many seconds from now, by the clock on the wall.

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

    @explaining_foreign_keywords
    def __init__(
        self,
        bounds: Any,
        *,
        algorithm: str | Algorithm | type[Algorithm] | None = None,
        options: Mapping[str, Any] | None = None,
        budget: float | str | None = None,
        iterations: int | None = None,
        target: float | None = None,
        time_limit: float | None = None,
        stall: int | None = None,
        seed: int | np.random.Generator | None = None,
        rng: int | np.random.Generator | None = None,
        x0: Any = None,
        integrality: Any = None,
        policy: str = Policy.policy,
        tolerance: float = Policy.tolerance,
    ) -> None:
        self._problem = problem = Problem(with_integrality(bounds, integrality), np.sum)  # which is never called
        self._widths: dict[str, int] = {}  # how many constraints and equalities, once told
        limit, stop = Budget.parse(budget, iterations, problem.dim), stop_from(target, time_limit, stall)
        self._deadline = None if stop.seconds is None else time.time() + stop.seconds
        stop = dataclasses.replace(stop, seconds=None)  # a run counts only the time that it computes
        self._run = begin(problem, algorithm, options, limit, seed_from(seed, rng), x0, Policy(policy, tolerance), stop)
        self._enter(self._run.active_run)

    @property
    def done(self) -> bool:
        """Whether the budget is spent, or the run has stopped."""
        return self._asked is None

    def ask(self) -> Any:
        """The points to evaluate next. They stay the same until `tell`.

        Returns
        -------
        ndarray of shape (n, dim), or with `bounds` as a dict a list of n dicts
            The algorithm chooses n.

        Raises
        ------
        InputError
            If the budget is spent.
        """
        design, typed = self._waiting_points(), self._problem.space.typed
        if typed is None:
            return design.copy()
        return [typed.by_name(row) for row in design] if typed.named else typed.batch(design)

    def tell(
        self, values: ArrayLike, constraints: ArrayLike | None = None, equalities: ArrayLike | None = None
    ) -> None:
        """Report the results at the points of the latest `ask`, in their order.

        Parameters
        ----------
        values : array_like of shape (n,)
            The objective, or NaN where it could not be evaluated.
        constraints : array_like of shape (n, m)
            Values that are met at `<= 0`. Give the same number of them every time, or none.
        equalities : array_like of shape (n, k)
            Likewise, values that are met within 1e-4 of 0.

        Raises
        ------
        InputError
            If a shape is wrong, or the budget is spent.
        """
        count = len(self._waiting_points())
        try:
            f = np.array(values, dtype=complex, ndmin=1)  # where a cast to float would drop an imaginary part
        except (TypeError, ValueError):
            raise InputError(f"tell needs a number for each point, not {reprlib.repr(values)}.") from None
        if f.shape not in ((count,), (count, 1)):
            raise InputError(f"tell needs one value for each of the {count} points asked for, not shape {f.shape}.")
        f = f.ravel()
        if imaginary := np.flatnonzero(np.nan_to_num(f.imag)).tolist():
            raise InputError(f"tell needs real numbers, but got {f[imaginary[0]]} for {self._where(imaginary[0])}.")
        g, h = self._columns("constraints", constraints, count), self._columns("equalities", equalities, count)
        self._widths = {"constraints": _width(g), "equalities": _width(h)}
        if self._deadline is not None and time.time() >= self._deadline:
            self._run.active_run.stopped = SECONDS
        self._answer((f.real.copy(), g, None if h is None else np.abs(h) - equality_tolerance_of(self._problem)))

    @property
    def result(self) -> "OptimizeResult":
        """The best so far, as `minimize` returns it. Raises InputError before the first `tell`."""
        if not self._run.active_run.evaluations:
            raise InputError("There is no result before the first tell.")
        return self._run.result()

    def _waiting_points(self) -> Floats:
        if self._asked is None:
            ended = "The run has stopped" if self._run.active_run.stopped else "The budget is spent"
            raise InputError(f"{ended}. Check done before asking.")
        return self._asked

    def _where(self, row: int) -> str:
        return Batch(self._problem.space, self._waiting_points()).where(row)

    def _columns(self, role: str, told: Any, count: int) -> Floats | None:
        # A list has a row per point here, whatever its items are.
        if isinstance(told, list | tuple):
            told = [row.tolist() if isinstance(row, np.ndarray) else row for row in told]
        columns = None if told is None else as_columns(role, told, count, self._where)
        width = _width(columns)
        if self._widths.get(role, width) != width:
            raise InputError(f"tell was given {self._widths[role]} {role} per point before, and now {width}.")
        if not self._widths and width == count > 1:
            warnings.warn(f"There are as many {role} as points. They are read as a row per point.", stacklevel=3)
        return columns

    def _enter(self, active_run: BaseRun) -> None:
        """Start the next generation that asks for anything."""
        self._run.active_run = active_run
        self._asked: Floats | None = None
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
            self._enter(self._run.active_run)

    def __getstate__(self) -> tuple[Any, ...]:
        at_start = dataclasses.replace(self._run, active_run=self._start)
        return self._problem, self._widths, self._deadline, at_start, self._told

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._problem, self._widths, self._deadline, run, told = state
        self._run = dataclasses.replace(run, active_run=copy.deepcopy(run.active_run))
        self._enter(self._run.active_run)
        for values in copy.deepcopy(told):
            self._answer(values)


def _width(columns: Floats | None) -> int:
    return 0 if columns is None else columns.shape[1]
