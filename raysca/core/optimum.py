"""How far a value is from the optimum."""

from typing import TypeVar

from raysca.core.arrays import Floats

Value = TypeVar("Value", float, Floats)

ABSOLUTE_TARGET = 1e-8
RELATIVE_TARGET = 1e-4  # best known values are seldom given to more digits than this allows


def shortfall(value: Value, optimum: float, maximize: bool) -> Value:
    """Positive where the value is worse."""
    return optimum - value if maximize else value - optimum


def target_error(optimum: float, error_floor: float) -> float:
    """The largest error that counts as a success."""
    return error_floor or max(ABSOLUTE_TARGET, RELATIVE_TARGET * abs(optimum))
