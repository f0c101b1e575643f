"""Variables, and the box of search coordinates that stands for them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from raysca.core.arrays import Floats, Ints
from raysca.core.errors import InputError
from raysca.core.limits import MAX_DIM, real_number

_MAX_BOUND = 1e300  # so that the width of the box is finite


@dataclass(frozen=True)
class Real:
    """A variable that takes any value from `low` to `high`. The same as a `(low, high)` pair, but it can be named.

    Parameters
    ----------
    low, high : float
        Finite bounds, both included.
    name : str
        For tables; by default x1, x2 and so on.

    Raises
    ------
    InputError
        If a bound is not finite, or they are reversed.

    Examples
    --------
    >>> import raysca
    >>> raysca.minimize(lambda x: (x[0] - 0.3) ** 2, [raysca.Real(0, 1, "width")], seed=1).x.round(3).tolist()
    [0.3]
    """

    low: float
    high: float
    name: str = ""

    def __post_init__(self) -> None:
        _check_range(self.low, self.high)


@dataclass(frozen=True)
class Integer:
    """A variable that takes the whole numbers from `low` to `high`. The objective gets them as floats.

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
    """A variable that takes one of the listed numbers.

    Parameters
    ----------
    values : sequence of float
        Neighbours in the list are neighbours in the search, so list them in order.
    name : str
        For tables; by default x1, x2 and so on.

    Raises
    ------
    InputError
        If there is no value, or one is not a finite number.

    Examples
    --------
    >>> import raysca
    >>> raysca.minimize(lambda x: (x[0] - 7.5) ** 2, [raysca.Choice([4, 6, 8, 12])], seed=1).x.tolist()
    [8.0]
    """

    values: Sequence[float]
    name: str = ""

    def __post_init__(self) -> None:
        values = tuple(self.values) if isinstance(self.values, Iterable) else ()
        if not values:
            raise InputError(f"Choice needs a list of at least one number, not {self.values!r}.")
        object.__setattr__(self, "values", tuple(real_number("Each value of a Choice", value) for value in values))


Variable = Real | Integer | Stepped | Choice


def _check_range(low: float, high: float) -> None:
    for bound in (low, high):
        if abs(real_number("A finite bound", bound)) > _MAX_BOUND:
            raise InputError(f"A bound must lie within +-{_MAX_BOUND:g}, not at {bound:g}.")
    if low > high:
        raise InputError(f"The bounds are reversed: {low} is above {high}.")


class _Grid:
    """Evenly spaced values. Each owns one step of the search range, the two at the ends too."""

    def __init__(self, low: float, high: float, step: float) -> None:
        first, last, spacing = (Decimal(repr(float(number))) for number in (low, high, step))
        self.first, self.step = float(low), float(step)
        self.steps = int((last - first) / spacing + Decimal("1e-9"))
        self.low, self.high = self.first, min(float(first + self.steps * spacing), float(high))
        self.search_range = (self.low - self.step / 2, self.high + self.step / 2)
        self.decimals = max(-int(number.normalize().as_tuple().exponent) for number in (first, spacing))

    def decode(self, v: Floats) -> Floats:
        values = self.first + self.step * np.floor((v - self.first) / self.step + 0.5)
        if 0 < self.decimals <= 12:  # 0.3, not 0.30000000000000004
            values = values.round(self.decimals)
        return np.minimum(np.maximum(values, self.low), self.high)

    def encode(self, values: Floats) -> Floats:
        return values


class _Listed:
    """Listed values, searched by their position: the i-th owns the range from i to i + 1."""

    def __init__(self, values: Sequence[float]) -> None:
        self.values = np.array(values, dtype=float)
        self.low, self.high = min(values), max(values)
        self.search_range = (0.0, float(len(values)))

    def decode(self, v: Floats) -> Floats:
        return self.values.take(v.astype(np.int64), mode="clip")

    def encode(self, values: Floats) -> Floats:
        return np.abs(values[:, None] - self.values).argmin(axis=1) + 0.5


def _coding(variable: Integer | Stepped | Choice) -> _Grid | _Listed:
    if isinstance(variable, Integer):
        return _Grid(math.ceil(variable.low), math.floor(variable.high), 1)
    if isinstance(variable, Stepped):
        return _Grid(variable.low, variable.high, variable.step)
    return _Listed(variable.values)


def _index(columns: list[int]) -> slice | Ints:
    """A slice where they are neighbours, since that is several times quicker for a single point."""
    first, last = columns[0], columns[-1]
    return slice(first, last + 1) if last - first + 1 == len(columns) else np.array(columns)


def _variable(number: int, entry: Any) -> Variable:
    if isinstance(entry, Variable):
        return entry
    try:
        low, high = entry
    except (TypeError, ValueError):
        raise InputError(f"bounds[{number}] must be a (low, high) pair or a variable, not {entry!r}.") from None
    try:
        return Real(low, high)
    except InputError as error:
        raise InputError(f"bounds[{number}]: {error}") from None


def variables_of(bounds: Iterable[Any]) -> list[Variable]:
    if not isinstance(bounds, Iterable) or isinstance(bounds, str | dict):
        raise InputError(f"bounds must list a (low, high) pair or a variable per coordinate, not {bounds!r}.")
    entries = list(bounds)
    if not 1 <= len(entries) <= MAX_DIM:
        raise InputError(f"bounds must have from 1 to {MAX_DIM:,} entries, not {len(entries):,}.")
    return [_variable(number, entry) for number, entry in enumerate(entries)]


class Space:
    """Algorithms move in the box `search_lower`..`search_upper`; objectives get design values in `lower`..`upper`."""

    def __init__(self, bounds: Iterable[Any]) -> None:
        variables = variables_of(bounds)
        self.dim = len(variables)
        self.names = tuple(variable.name or f"x{number}" for number, variable in enumerate(variables, 1))
        self.lower, self.upper, self.search_lower, self.search_upper = np.empty((4, self.dim))

        columns: dict[Integer | Stepped | Choice, list[int]] = {}  # equal variables are decoded together
        for column, variable in enumerate(variables):
            if isinstance(variable, Real):
                self.lower[column] = self.search_lower[column] = variable.low
                self.upper[column] = self.search_upper[column] = variable.high
            else:
                columns.setdefault(replace(variable, name=""), []).append(column)
        self._codings = [(_index(same), _coding(variable)) for variable, same in columns.items()]
        for same, coding in self._codings:
            self.lower[same], self.upper[same] = coding.low, coding.high
            self.search_lower[same], self.search_upper[same] = coding.search_range

    def decode(self, points: Floats) -> Floats:
        """Design values for search coordinates, a row per point. Without discrete variables it is the same array."""
        if not self._codings:
            return points
        design = points.copy()
        for columns, coding in self._codings:
            design[:, columns] = coding.decode(points[:, columns])
        return design

    def encode(self, design: Floats) -> Floats:
        """Search coordinates that decode to the nearest legal design values."""
        points = design.copy()
        for columns, coding in self._codings:
            for column in np.arange(self.dim)[columns]:
                points[:, column] = coding.encode(design[:, column])
        return points
