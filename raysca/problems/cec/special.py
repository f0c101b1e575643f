"""CEC 2019 F1 to F3 (Chebyshev, inverse Hilbert and Lennard-Jones), which are neither shifted nor rotated."""

import math

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.jit import inlined, kernel

_CHEBYSHEV_STEPS = 288
_CHEBYSHEV_TARGET = 72.66066688  # T_8(1.2)
_LENNARD_JONES_DEPTH = 12.7120622568


@inlined
def _polynomial(x: Floats, t: float) -> float:
    total = 0.0
    for j in range(9):
        total = total * t + x[j]
    return total


@inlined
def _chebyshev(x: Floats) -> float:
    total = 0.0
    for m in range(_CHEBYSHEV_STEPS + 1):
        excess = max(abs(_polynomial(x, m * (2 / _CHEBYSHEV_STEPS) - 1)) - 1, 0.0)
        total += excess * excess
    end = _polynomial(x, 1.2)
    # The official code looks at +1.2 twice, and squares the value where the report squares its shortfall.
    return total + 2 * end * end if end < _CHEBYSHEV_TARGET else total


@inlined
def _inverse_hilbert(x: Floats) -> float:
    total = 0.0
    for i in range(4):
        for k in range(4):
            entry = 0.0
            for j in range(4):
                entry += 1 / (i + j + 1) * x[4 * j + k]
            identity = 1.0 if i == k else 0.0
            total += abs(entry - identity)
    return total


@inlined
def _lennard_jones(x: Floats) -> float:
    total = 0.0
    for a in range(6):
        for b in range(a):
            squared_distance = 0.0
            for axis in range(3):
                squared_distance += (x[3 * a + axis] - x[3 * b + axis]) ** 2
            u = squared_distance**3
            total += (1 / u - 2) / u if u > 1e-10 else 1e20
    return total + _LENNARD_JONES_DEPTH


@kernel
def evaluate_special(points: Floats, number: int) -> Floats:
    """The error of function `number` at each row of `points`, which must have that function's dimension."""
    values = np.empty(len(points))
    for i in range(len(points)):
        x = points[i]
        if number == 1:
            values[i] = _chebyshev(x)
        elif number == 2:
            values[i] = _inverse_hilbert(x)
        else:
            values[i] = _lennard_jones(x)
        for j in range(len(x)):
            if not math.isfinite(x[j]):  # the comparisons above would hide it
                values[i] = math.nan
    return values
