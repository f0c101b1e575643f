"""Bounds as users write them, also in the ways of other libraries."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from raysca.core.errors import InputError
from raysca.core.limits import MAX_DIM
from raysca.core.variables import Permutation, Real, Variable, is_number

_PAIRS = "a (low, high) pair for each variable"
_FROM_TWO_LISTS = "From all lower and all upper bounds, make them with list(zip(lower, upper))."
_OTHER_LIBRARIES = ("mealpy", "pymoo", "skopt", "optuna", "scipy")


@dataclass(frozen=True)
class Entry:
    """One item of `bounds`."""

    name: str
    variables: tuple[Variable, ...]
    is_array: bool  # a permutation, or a list of variables under one name

    @property
    def width(self) -> int:
        return sum(width_of(variable) for variable in self.variables)


def width_of(variable: Variable) -> int:
    return variable.n if isinstance(variable, Permutation) else 1


def entries_of(bounds: Any) -> list[Entry]:
    """Those of a list are named as their variables are, which may be not at all."""
    if isinstance(bounds, Mapping):
        entries = [_named_entry(name, given) for name, given in bounds.items()]
    else:
        variables = variables_of(bounds)
        entries = [Entry(each.name, (each,), isinstance(each, Permutation)) for each in variables]
    if not 1 <= (dim := sum(entry.width for entry in entries)) <= MAX_DIM:
        raise InputError(f"bounds must have from 1 to {MAX_DIM:,} entries, not {dim:,}.")
    return entries


def variables_of(bounds: Any) -> list[Variable]:
    """From bounds without names."""
    if isinstance(bounds, Permutation):
        return [bounds]
    if hasattr(bounds, "lb"):
        bounds = _pairs_of_box(bounds)
    if not isinstance(bounds, Iterable) or isinstance(bounds, str):
        raise InputError(f"bounds must list {_PAIRS}, or variables such as Real and Integer, not {bounds!r}.")
    given = list(bounds)
    if given and all(isinstance(entry, int | float | np.number) for entry in given):
        raise InputError(
            f"bounds must list {_PAIRS}, such as [(0, 1), (-5, 5)], not bare numbers. {_FROM_TWO_LISTS} "
            "A starting point goes in x0."
        )
    advice = f" {_FROM_TWO_LISTS}" if len(given) == 2 and all(map(_is_number_list, given)) else ""
    variables = [_variable(f"bounds[{number}]", entry, advice) for number, entry in enumerate(given)]
    if advice and _may_be_lower_and_upper(bounds, given):
        first, second = (tuple(map(float, entry)) for entry in given)
        warnings.warn(f"bounds are read as {_PAIRS}: x[0] in {first} and x[1] in {second}.{advice}", stacklevel=2)
    return variables


def _pairs_of_box(box: Any) -> list[list[float]]:
    """SciPy's Bounds or mealpy's FloatVar. mealpy's other kinds have limits too, but for an encoding of its own."""
    if _library_of(box) == "mealpy" and type(box).__name__ != "FloatVar":
        raise _foreign_variable_error("bounds", box)
    try:
        return np.column_stack(np.broadcast_arrays(np.atleast_1d(box.lb), box.ub)).tolist()
    except (AttributeError, ValueError):
        raise InputError("bounds.lb and bounds.ub must be equally long.") from None


def _is_number_list(entry: Any) -> bool:
    is_list = isinstance(entry, list | tuple) or (isinstance(entry, np.ndarray) and entry.ndim == 1)
    return is_list and all(map(is_number, entry))


def _may_be_lower_and_upper(bounds: Any, given: list[Any]) -> bool:
    """In two dimensions, the `(lower, upper)` of pyswarms and pygmo also passes for two pairs."""
    if all(low == high for low, high in given):
        return given[0][0] < given[1][0]
    is_ordered = all(low < high for low, high in zip(*given, strict=True))
    return is_ordered and isinstance(bounds, tuple) and not isinstance(given[0], tuple)


def _named_entry(name: Any, given: Any) -> Entry:
    if not isinstance(name, str) or not name:
        raise InputError(f"The keys of bounds must be names, not {name!r}.")
    where = f"bounds[{name!r}]"
    if isinstance(given, list | tuple) and given and all(isinstance(item, Variable | list | tuple) for item in given):
        variables = tuple(_variable(f"{where}[{number}]", item) for number, item in enumerate(given))
        return Entry(name, variables, is_array=True)
    variable = _variable(where, given)
    return Entry(name, (variable,), isinstance(variable, Permutation))


def _variable(where: str, entry: Any, advice: str = "") -> Variable:
    if isinstance(entry, Variable):
        return entry
    if _library_of(entry) in _OTHER_LIBRARIES:
        raise _foreign_variable_error(where, entry)
    try:
        low, high = entry
    except (TypeError, ValueError):
        advice = advice or " For listed values write Choice([...]), and for a grid Stepped(low, high, step)."
        raise InputError(f"{where} must be a (low, high) pair or a variable, not {entry!r}.{advice}") from None
    if isinstance(low, str | bool) or isinstance(high, str | bool):
        advice = " For listed values write Choice([...])."
    try:
        variable = Real(low, high)
    except InputError as error:
        raise InputError(f"{where}: {error}{advice}") from None
    if isinstance(entry, set | frozenset | range):
        warnings.warn(f"{where} is read as any number from {low} to {high}. Did you mean a Choice?", stacklevel=2)
    return variable


def _library_of(value: Any) -> str:
    return type(value).__module__.partition(".")[0]


def _foreign_variable_error(where: str, given: Any) -> InputError:
    return InputError(
        f"{where} is {_library_of(given)}'s {type(given).__name__}. "
        "Use raysca's Real, Integer, Stepped, Choice or Permutation, one for each variable."
    )
