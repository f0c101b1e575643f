"""The kinds of variable that a problem can have."""

import math
import numbers
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from raysca.core.errors import InputError
from raysca.core.limits import MAX_DIM, real_number, whole_number

_MAX_BOUND = 1e300  # so that the width of the box is finite
_LOG_PRIORS = ("log-uniform", "log_uniform", "loguniform")


@dataclass(frozen=True)
class Real:
    """A variable that takes any value from `low` to `high`. The same as a `(low, high)` pair, but it can be named.

    Parameters
    ----------
    low, high : float
        Finite bounds, both included.
    name : str
        For tables; by default x1, x2 and so on.
    log : bool
        If true, the logarithm is searched, so that each decade has an equal part of the range.

    Raises
    ------
    InputError
        If a bound is not finite, they are reversed, or a log scale does not start above 0.

    Examples
    --------
    >>> import raysca
    >>> raysca.minimize(lambda x: (x[0] - 0.3) ** 2, [raysca.Real(0, 1, "width")], seed=1).x.round(3).tolist()
    [0.3]
    """

    low: float
    high: float
    name: str = ""
    log: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        _check_range(self.low, self.high)
        _check_name(self.name)
        if not isinstance(self.log, bool | np.bool_):
            raise InputError(f"log must be True or False, not {self.log!r}.")
        if self.log and self.low <= 0:
            raise InputError(f"A log scale must start above 0, not at {self.low}.")


@dataclass(frozen=True)
class Integer:
    """A variable that takes the whole numbers from `low` to `high`.

    In an array they are floats. With `bounds` as a dict, the objective gets an `int`.

    Parameters
    ----------
    low, high : float
        Finite bounds, both included.
    name : str
        For tables; by default x1, x2 and so on.

    Raises
    ------
    InputError
        If there is no whole number between the bounds.

    Examples
    --------
    >>> import raysca
    >>> raysca.minimize(lambda x: (x[0] - 2.7) ** 2, [raysca.Integer(1, 5, "ribs")], seed=1).x.tolist()
    [3.0]
    """

    low: float
    high: float
    name: str = ""

    def __post_init__(self) -> None:
        _check_range(self.low, self.high)
        _check_name(self.name)
        if math.ceil(self.low) > math.floor(self.high):
            raise InputError(f"There is no whole number between {self.low} and {self.high}.")


@dataclass(frozen=True)
class Stepped:
    """A variable that takes `low`, `low + step` and so on, up to `high`.

    Parameters
    ----------
    low, high : float
        Finite bounds. `high` is included if a step lands on it.
    step : float
        Above 0.
    name : str
        For tables; by default x1, x2 and so on.

    Raises
    ------
    InputError
        If a bound is not finite, they are reversed, or the step is not above 0.

    Examples
    --------
    >>> import raysca
    >>> raysca.minimize(lambda x: (x[0] - 0.7) ** 2, [raysca.Stepped(0, 2, 0.25)], seed=1).x.tolist()
    [0.75]
    """

    low: float
    high: float
    step: float
    name: str = ""

    def __post_init__(self) -> None:
        _check_range(self.low, self.high)
        if real_number("step", self.step) <= 0:
            raise InputError(f"step must be above 0, not {self.step}.")


@dataclass(frozen=True)
class Choice:
    """A variable that takes one of the listed values: numbers, text, None, True and False, or any other objects.

    Parameters
    ----------
    values : sequence
        Neighbours in the list are neighbours in the search, so list them in order.
    name : str
        For tables; by default x1, x2 and so on.

    Raises
    ------
    InputError
        If there is no value, or the values have no fixed order.

    Examples
    --------
    >>> import raysca
    >>> raysca.minimize(lambda x: (x[0] - 7.5) ** 2, [raysca.Choice([4, 6, 8, 12])], seed=1).x.tolist()
    [8.0]
    >>> raysca.minimize(lambda x: len(x["rule"]), {"rule": raysca.Choice(["entropy", "gini"])}, budget=50).design
    {'rule': 'gini'}
    """

    values: Sequence[Any]
    name: str = ""

    def __post_init__(self) -> None:
        is_list = isinstance(self.values, Iterable) and not isinstance(self.values, str | bytes)
        values = tuple(self.values) if is_list else ()
        if not values:
            raise InputError(f"Choice needs a list of at least one value, not {self.values!r}.")
        values = tuple(value.item() if isinstance(value, np.generic) else value for value in values)
        if isinstance(self.values, set | frozenset) and not all(map(is_number, values)):
            raise InputError("The order of a set differs from process to process. Give Choice a list.")
        object.__setattr__(self, "values", values)


@dataclass(frozen=True)
class Permutation:
    """An order of the whole numbers from 0 to `n - 1`. It counts as `n` variables.

    Algorithms move `n` keys between 0 and 1, and the order is the one that sorts them (Bean 1994).

    Parameters
    ----------
    n : int
        The number of items.
    name : str
        For tables.

    Raises
    ------
    InputError
        If `n` is not a whole number of at least 1.

    Examples
    --------
    >>> import raysca
    >>> durations = [5, 1, 3]
    >>> def waiting(x):
    ...     return sum(durations[job] * (3 - place) for place, job in enumerate(x["order"]))
    >>> raysca.minimize(waiting, {"order": raysca.Permutation(3)}, budget=300, seed=1).design["order"].tolist()
    [1, 2, 0]
    """

    n: int
    name: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", whole_number("The n of a Permutation", self.n, 1, MAX_DIM))


Variable = Real | Integer | Stepped | Choice | Permutation


def _check_range(low: float, high: float) -> None:
    for bound in (low, high):
        if abs(real_number("A finite bound", bound)) > _MAX_BOUND:
            raise InputError(f"A bound must lie within +-{_MAX_BOUND:g}, not at {bound:g}.")
    if low > high:
        raise InputError(f"The bounds are reversed: {low} is above {high}.")


def _check_name(name: Any) -> None:
    """Other libraries take a step or a scale in this place."""
    if name in _LOG_PRIORS if isinstance(name, str) else name is not None:
        advice = "For a log scale write Real(low, high, log=True), and for steps Stepped(low, high, step)."
        warnings.warn(f"{name!r} is taken as the name of the variable. {advice}", stacklevel=4)


def is_number(value: Any) -> bool:
    """Whether a float can stand for it."""
    magnitude: Any = abs(value) if isinstance(value, numbers.Real) and not isinstance(value, bool) else math.inf
    return bool(magnitude < 1e308)
