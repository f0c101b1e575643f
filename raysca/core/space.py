"""The box of search coordinates that stands for a problem's variables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from raysca.core.arrays import Floats, Ints
from raysca.core.bounds import Entry, entries_of, width_of
from raysca.core.typed_values import TypedValues, design_values_of, is_by_position
from raysca.core.variables import Choice, Integer, Permutation, Real, Stepped, Variable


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
        return np.abs(values[..., None] - self.values).argmin(axis=-1) + 0.5


class _Logarithmic:
    def __init__(self, low: float, high: float) -> None:
        self.low, self.high = float(low), float(high)
        self.search_range = (math.log(low), math.log(high))

    def decode(self, v: Floats) -> Floats:
        values = np.exp(np.ascontiguousarray(v))  # with strides, NumPy may round by another routine
        values[v <= self.search_range[0]] = self.low
        values[v >= self.search_range[1]] = self.high
        return values.clip(self.low, self.high)

    def encode(self, values: Floats) -> Floats:
        return np.log(values.clip(self.low, self.high)).clip(*self.search_range)


class _RandomKeys:
    """A permutation is the order that sorts its keys."""

    def __init__(self, n: int) -> None:
        self.low, self.high = 0, n - 1
        self.search_range = (0.0, 1.0)

    def decode(self, v: Floats) -> Floats:
        return v.argsort(axis=1, kind="stable").astype(float)

    def encode(self, values: Floats) -> Floats:
        return (values.argsort(axis=1, kind="stable") + 0.5) / values.shape[1]


_Coding = _Grid | _Listed | _Logarithmic | _RandomKeys


def _coding(variable: Variable) -> _Coding:
    match variable:
        case Real():
            return _Logarithmic(variable.low, variable.high)
        case Integer():
            return _Grid(math.ceil(variable.low), math.floor(variable.high), 1)
        case Stepped():
            return _Grid(variable.low, variable.high, variable.step)
        case Choice():
            return _Listed(variable.values)
        case Permutation():
            return _RandomKeys(variable.n)


def _index(columns: list[int]) -> slice | Ints:
    """A slice where they are neighbours, since that is several times quicker for a single point."""
    first, last = columns[0], columns[-1]
    return slice(first, last + 1) if last - first + 1 == len(columns) else np.array(columns)


def _names(entries: list[Entry]) -> tuple[str, ...]:
    names: list[str] = []
    for entry in entries:
        for place in range(entry.width):
            own = f"{entry.name}[{place}]" if entry.is_array else entry.name
            names.append(own if entry.name else f"x{len(names) + 1}")
    return tuple(names)


class Space:
    """Algorithms move in the box `search_lower`..`search_upper`, which decodes to design values in `lower`..`upper`.

    Design values are floats. Where an objective needs more than floats, `typed` converts them.
    """

    typed: TypedValues | None = None

    def __init__(self, bounds: Any) -> None:
        entries = entries_of(bounds)
        variables = [variable for entry in entries for variable in entry.variables]
        named = isinstance(bounds, Mapping)
        self.dim = sum(entry.width for entry in entries)
        self.names = _names(entries)
        self.lower, self.upper, self.search_lower, self.search_upper = np.empty((4, self.dim))

        columns: dict[Variable, list[int]] = {}  # equal variables are decoded together
        column = 0
        for variable in variables:
            if isinstance(variable, Real) and not variable.log:
                self.lower[column] = self.search_lower[column] = variable.low
                self.upper[column] = self.search_upper[column] = variable.high
            elif isinstance(variable, Permutation):  # the name keeps two of one length apart
                columns[replace(variable, name=str(column))] = list(range(column, column + variable.n))
            elif isinstance(variable, Choice):
                columns.setdefault(Choice(design_values_of(variable, named)), []).append(column)
            else:
                columns.setdefault(replace(variable, name=""), []).append(column)
            column += width_of(variable)
        self._codings = [(_index(same), _coding(variable)) for variable, same in columns.items()]
        for same, coding in self._codings:
            self.lower[same], self.upper[same] = coding.low, coding.high
            self.search_lower[same], self.search_upper[same] = coding.search_range
        if named or any(isinstance(each, Permutation) or is_by_position(each, named) for each in variables):
            self.typed = TypedValues(entries, self.names, named)

    def decode(self, points: Floats) -> Floats:
        """Design values for search coordinates, a row per point. With only plain variables it is the same array."""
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
            points[:, columns] = coding.encode(design[:, columns])
        return points
