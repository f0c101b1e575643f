"""Between design values, which are floats, and what users see: ints, the choices themselves, orders and names."""

import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raysca.core.arrays import Floats
from raysca.core.bounds import Entry, width_of
from raysca.core.errors import InputError, unknown
from raysca.core.variables import Choice, Integer, Permutation, Stepped, Variable, is_number
from raysca.core.wording import listed


def is_by_position(variable: Variable, named: bool) -> bool:
    """Whether the design value of a Choice is its position in the list, since no float can stand for its values."""
    if not isinstance(variable, Choice):
        return False
    values = variable.values
    if not all(map(is_number, values)):
        return True
    return named and len(set(map(float, values))) < len({(type(value), value) for value in values})  # 1 and 1.0


def design_values_of(choice: Choice, named: bool) -> list[float]:
    values = range(len(choice.values)) if is_by_position(choice, named) else choice.values
    return [float(value) for value in values]


def shown(value: Any) -> Any:
    """A typed value as JSON can hold it."""
    if isinstance(value, np.ndarray):
        return [shown(item) for item in value.tolist()]
    if value is None or isinstance(value, bool | str | int) or (isinstance(value, float) and is_number(value)):
        return value
    return getattr(value, "__name__", None) or repr(value)


def _int_if_whole(value: float) -> float:
    return int(value) if value.is_integer() else value


class _Column:
    """One design value, and the typed value that it stands for."""

    def __init__(self, variable: Variable, named: bool) -> None:
        self.by_position = is_by_position(variable, named)
        self.choices: dict[float, Any] = {}
        self.typed: Callable[[float], Any] = float
        self.kind: type = float
        if isinstance(variable, Choice):
            self.choices = dict(zip(design_values_of(variable, named), variable.values, strict=True))
            self.typed = self._chosen
            whole = all(isinstance(value, numbers.Integral) for value in variable.values)
            if self.by_position:
                self.kind = bool if all(isinstance(value, bool) for value in variable.values) else object
            elif whole:
                self.kind = int
        elif isinstance(variable, Integer | Permutation) or _has_whole_steps(variable):
            self.typed, self.kind = _int_if_whole, int

    def _chosen(self, value: float) -> Any:
        return self.choices.get(value, value)

    def design_value(self, name: str, value: Any) -> float:
        if not self.by_position:
            if not isinstance(value, numbers.Real | np.bool_):
                raise InputError(f"{name} must be a number, not {value!r}.")
            return float(value)
        value = value.item() if isinstance(value, np.generic) else value
        # True equals 1 and 1.0, so a choice of the same type goes first.
        for position, choice in sorted(self.choices.items(), key=lambda item: type(item[1]) is not type(value)):
            if choice is value or (choice == value) is True:
                return position
        choices = listed([repr(shown(choice)) for choice in self.choices.values()])
        raise InputError(f"{name} is {value!r}, which is not among its choices: {choices}.")


def _has_whole_steps(variable: Variable) -> bool:
    return isinstance(variable, Stepped) and all(isinstance(n, numbers.Integral) for n in (variable.low, variable.step))


def _common_kind(columns: Sequence[_Column]) -> type:
    kinds = {column.kind for column in columns}
    if len(kinds) == 1:
        return kinds.pop()
    return float if kinds == {int, float} else object


def _array(values: Sequence[Any], kind: type) -> NDArray[Any]:
    if kind is int and not all(isinstance(value, int) for value in values):  # `evaluate` takes values between the steps
        kind = float
    return np.fromiter(values, kind, len(values))


class TypedValues:
    """With `named` bounds a point is a dict. Otherwise it is an array, of the type that all its values fit."""

    def __init__(self, entries: list[Entry], names: tuple[str, ...], named: bool) -> None:
        self.named = named
        self._names = names
        self.columns: list[_Column] = []
        self.places: dict[str, int | slice] = {}
        self.permutations: dict[str, slice] = {}
        for entry in entries:
            first = len(self.columns)
            for variable in entry.variables:
                start = len(self.columns)
                self.columns += [_Column(variable, named)] * width_of(variable)
                if isinstance(variable, Permutation):
                    self.permutations[entry.name or names[start]] = slice(start, len(self.columns))
            name = entry.name or names[first]
            if name in self.places:
                raise InputError(f"Two variables are named {name!r}.")
            self.places[name] = slice(first, len(self.columns)) if entry.is_array else first
        self._kinds = {
            name: _common_kind(self.columns[place]) if isinstance(place, slice) else self.columns[place].kind
            for name, place in self.places.items()
        }
        self._kind = _common_kind(self.columns)

    def by_name(self, design: Floats) -> dict[str, Any]:
        """Of one point."""
        values = self.values(design)
        return {
            name: _array(values[place], self._kinds[name]) if isinstance(place, slice) else values[place]
            for name, place in self.places.items()
        }

    def shown_by_name(self, design: Floats) -> dict[str, Any]:
        return {name: shown(value) for name, value in self.by_name(design).items()}

    def as_array(self, design: Floats) -> NDArray[Any]:
        """Of one point."""
        return _array(self.values(design), self._kind)

    def point(self, design: Floats) -> Any:
        """What an objective gets."""
        return self.by_name(design) if self.named else self.as_array(design)

    def batch(self, design: Floats) -> Any:
        """What a vectorised objective gets: a row per point, also under each name."""
        if not self.named:
            return np.stack([self.as_array(row) for row in design])
        points = [self.by_name(row) for row in design]
        batch = {}
        for name, place in self.places.items():
            values = [point[name] for point in points]
            batch[name] = np.stack(values) if isinstance(place, slice) else _array(values, self._kinds[name])
        return batch

    def design_values(self, given: Any) -> Floats:
        """Rows of design values, from one typed point or several."""
        if isinstance(given, np.ndarray):
            return np.array([self._row(row) for row in np.atleast_2d(given)])
        if isinstance(given, Mapping) or not isinstance(given, Sequence) or not self._is_several(given):
            given = [given]
        return np.array([self._row(point) for point in given])

    def _is_several(self, given: Sequence[Any]) -> bool:
        if not given or not all(isinstance(item, Mapping | list | tuple | np.ndarray) for item in given):
            return False
        return not any(
            choice is given[0] or (choice == given[0]) is True for choice in self.columns[0].choices.values()
        )

    def values(self, design: Floats) -> list[Any]:
        return [column.typed(value) for column, value in zip(self.columns, design.tolist(), strict=True)]

    def _row(self, point: Any) -> list[float]:
        values = self._in_order(point) if isinstance(point, Mapping) else point
        if not isinstance(values, list | tuple | np.ndarray) or len(values) != len(self.columns):
            raise InputError(f"A point needs values for {listed(self._names)}, not {point!r}.")
        row = [column.design_value(*pair) for column, *pair in zip(self.columns, self._names, values, strict=True)]
        for name, place in self.permutations.items():
            if sorted(row[place]) != list(range(len(row[place]))):
                raise InputError(f"{name} must have each whole number from 0 to {len(row[place]) - 1} once.")
        return row

    def _in_order(self, point: Mapping[str, Any]) -> list[Any]:
        for name in point:
            if name not in self.places:
                raise unknown("variable", name, self.places)
        values = []
        for name, place in self.places.items():
            if name not in point:
                raise InputError(f"The point has no value for {name}.")
            if not isinstance(place, slice):
                values.append(point[name])
            elif hasattr(point[name], "__len__") and len(point[name]) == place.stop - place.start:
                values += list(point[name])
            else:
                raise InputError(f"{name} needs {place.stop - place.start} values, not {point[name]!r}.")
        return values
