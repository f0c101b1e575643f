"""How far a value is from the optimum."""

from typing import TypeVar

from raysca.core.arrays import Floats

Value = TypeVar("Value", float, Floats)


def shortfall(value: Value, optimum: float, maximize: bool) -> Value:
    """Positive where the value is worse."""
    return optimum - value if maximize else value - optimum
