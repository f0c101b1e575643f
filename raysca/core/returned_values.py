"""Reading what users' functions return, and saying what is wrong with it."""

import reprlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.errors import InputError

Where = Callable[[int], str]  # a point of the batch in words, by its row

ROW_PER_POINT = "x has a row per point, the transpose of SciPy's layout: use x[:, 0] and axis=1."
_SEVERAL_OUTPUTS = "For an objective and constraints from one simulation, use evaluate(x) in a task file or Problem."


def as_rows(role: str, results: Sequence[Any], where: Where) -> Floats:
    """One result per point, as an (n, m) array."""
    array = _numbers(role, results)
    if array is not None and (role != "objective" or array.size == len(results)):
        if role != "objective":
            _refuse_truth_values(role, results[0], where)
        return array.reshape(len(results), array.size // len(results))
    # Slowly, to find the point at fault. A number and a list of one number count as the same.
    rows = [_row(role, result, where(i)) for i, result in enumerate(results)]
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{role} must return the same number of values for every point, but returned {len(rows[0])} at "
                f"{where(0)} and {len(row)} at {where(i)}."
            )
    return np.array(rows)


def as_columns(role: str, returned: Any, count: int, where: Where) -> Floats:
    """A vectorised function's result for `count` points, as an (n, m) array."""
    array = _numbers(role, returned)
    if array is None:
        if isinstance(returned, list | np.ndarray) and np.iterable(returned) and len(returned) == count:
            for i, result in enumerate(returned):
                _row(role, result, where(i))
        raise _wrong_value_error(role, returned, f"a batch that starts with {where(0)}")
    if role != "objective" and isinstance(returned, list | tuple):
        if not returned:
            return np.empty((count, 0))
        if isinstance(returned[0], np.ndarray):
            _refuse_truth_values(role, returned, where)
            array = array.T.copy()
    if array.ndim not in (1, 2) or len(array) != count or (role == "objective" and array.size != count):
        wanted = f"({count},)" if role == "objective" else f"({count}, m)"
        raise InputError(
            f"For {count} points the vectorized {role} must return shape {wanted}, not {array.shape}. {ROW_PER_POINT}"
        )
    return array if array.ndim == 2 else array[:, None]


def outputs_of(returned: Any, where: Where, row: int) -> tuple[Any, Any, Any]:
    """The objective, constraints and equalities in a result of `evaluate`."""
    if not isinstance(returned, tuple | list) or len(returned) not in (2, 3):
        raise InputError(f"evaluate must return (f, g) or (f, g, h), but returned {_brief(returned)} at {where(row)}.")
    f, g, h = (*returned, None)[:3]
    return f, g, h


def _numbers(role: str, returned: Any) -> Floats | None:
    """None if it is anything but real numbers in a regular shape."""
    try:
        array = np.array(returned, order="C")
        if array.dtype == np.float64:
            return array
        if array.dtype.kind in ("fiub" if role == "objective" else "fiu"):
            return array.astype(float)
        if array.dtype.kind == "O" and not any(item is None or isinstance(item, str) for item in array.flat):
            return array.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    return None


def _row(role: str, result: Any, where: str) -> Floats:
    array = _numbers(role, result)
    if array is None or (role == "objective" and array.size != 1):
        raise _wrong_value_error(role, result, where)
    return array.ravel()


def _is_truth_value(value: Any) -> bool:
    return isinstance(value, bool) or getattr(value, "dtype", None) == np.bool_


def _has_truth_value(result: Any) -> bool:
    return any(map(_is_truth_value, result if isinstance(result, list | tuple) else [result]))


def _refuse_truth_values(role: str, result: Any, where: Where) -> None:
    """Among numbers, True would pass for 1, which is a violation."""
    if _has_truth_value(result):
        raise _wrong_value_error(role, result, where(0))


def _wrong_value_error(role: str, result: Any, where: str) -> InputError:
    advice = ""
    if result is None:
        advice = " Return NaN where it cannot be evaluated."
    elif role != "objective" and _has_truth_value(result):
        advice = " Use numbers, not True or False: write a <= b as a - b."
    elif role == "objective" and isinstance(result, tuple | list | dict):
        advice = f" There is one objective, and no gradient. {_SEVERAL_OUTPUTS}"
    wanted = "one real number per point" if role == "objective" else "real numbers"
    return InputError(f"{role} must return {wanted}, but returned {_brief(result)} at {where}.{advice}")


def _brief(value: Any) -> str:
    short = reprlib.Repr()
    short.maxother = short.maxstring = 80
    return " ".join(short.repr(value.item() if isinstance(value, np.generic) else value).split())
