"""Sizes beyond which input is refused at once, and the checks of single numbers."""

import math
from numbers import Real

from raysca.core.errors import InputError

MAX_FILE_BYTES = 64 * 2**20
MAX_DIM = 100_000
MAX_POPULATION = 1_000_000
MAX_COORDINATES = 100_000_000  # population x dimension x islands
MAX_RUNS = 1_000_000  # of one algorithm on one problem
MAX_BUDGET = 10**15
MAX_ACTORS = 10_000
MIN_TIMEOUT, MAX_TIMEOUT = 1e-3, 1e8


def real_number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a finite float in [low, high]."""
    return float(_checked(name, "number", value, low, high))


def whole_number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> int:
    """`value` as an int in [low, high]; 1e5 counts as whole."""
    return int(_checked(name, "whole number", value, low, high))


def _checked(name: str, kind: str, value: object, low: float, high: float) -> float:
    if isinstance(value, Real) and not isinstance(value, bool):
        number: float = value  # type: ignore[assignment]
        if low <= number <= high and abs(number) < 1e308 and (kind == "number" or number == int(number)):
            return number
    if math.isinf(high):
        accepted = "" if math.isinf(low) else f" of at least {low:,}"
    else:
        accepted = f" of at most {high:,}" if math.isinf(low) else f" from {low:,} to {high:,}"
    raise InputError(f"{name} must be a {kind}{accepted}, not {value!r}.")
