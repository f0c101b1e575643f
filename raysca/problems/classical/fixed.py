"""F14 to F24, each of a fixed dimension. The constants are the customary ones."""

import math

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.jit import inlined, kernel

FOXHOLES, KOWALIK, SIX_HUMP_CAMEL, BRANIN, GOLDSTEIN_PRICE, HARTMANN, SHEKEL, EGG_CRATE = range(8)

# A table has a row for each term of its function's sum.
NO_TABLE = np.empty((0, 0))
# A row: the hole's number, and its two coordinates.
FOXHOLES_TABLE = np.array([(i + 1.0, 16 * (i % 5 - 2), 16 * (i // 5 - 2)) for i in range(25)])
# A row: a_i, b_i.
KOWALIK_TABLE = np.column_stack(
    [
        [0.1957, 0.1947, 0.1735, 0.1600, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246],
        1 / np.array([0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16]),
    ]
)
# A row: c_i, then a_ij for each variable, then p_ij for each variable.
_HARTMANN_WEIGHTS = np.array([1, 1.2, 3, 3.2])
HARTMANN_3_TABLE = np.column_stack(
    [
        _HARTMANN_WEIGHTS,
        np.array([[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]]),
        [[0.3689, 0.1170, 0.2673], [0.4699, 0.4387, 0.7470], [0.1091, 0.8732, 0.5547], [0.03815, 0.5743, 0.8828]],
    ]
)
HARTMANN_6_TABLE = np.column_stack(
    [
        _HARTMANN_WEIGHTS,
        [[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]],
        [
            [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
            [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
            [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650],
            [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
        ],
    ]
)
# A row: c_i, then a_ij for each variable.
SHEKEL_TABLE = np.array(
    [
        [0.1, 4, 4, 4, 4],
        [0.2, 1, 1, 1, 1],
        [0.2, 8, 8, 8, 8],
        [0.4, 6, 6, 6, 6],
        [0.4, 3, 7, 3, 7],
        [0.6, 2, 9, 2, 9],
        [0.3, 5, 5, 3, 3],
        [0.7, 8, 1, 8, 1],
        [0.5, 6, 2, 6, 2],
        [0.5, 7, 3.6, 7, 3.6],
    ]
)


@inlined
def _term(formula: int, row: Floats, x: Floats) -> float:
    if formula == FOXHOLES:
        return 1 / (row[0] + (x[0] - row[1]) ** 6 + (x[1] - row[2]) ** 6)
    if formula == KOWALIK:
        b = row[1]
        return (row[0] - x[0] * (b * b + b * x[1]) / (b * b + b * x[2] + x[3])) ** 2
    distance = 0.0
    if formula == HARTMANN:
        for j in range(len(x)):
            distance += row[1 + j] * (x[j] - row[1 + len(x) + j]) ** 2
        return -row[0] * math.exp(-distance)
    for j in range(len(x)):  # SHEKEL
        distance += (x[j] - row[1 + j]) ** 2
    return -1 / (row[0] + distance)


@inlined
def _two_dimensional(formula: int, x: float, y: float) -> float:
    if formula == SIX_HUMP_CAMEL:
        return 4 * x**2 - 2.1 * x**4 + x**6 / 3 + x * y - 4 * y**2 + 4 * y**4
    if formula == BRANIN:
        valley = y - 5.1 * x**2 / (4 * math.pi**2) + 5 * x / math.pi - 6
        return valley**2 + 10 * (1 - 1 / (8 * math.pi)) * math.cos(x) + 10
    if formula == GOLDSTEIN_PRICE:
        # Factored around the minimum: expanded, its terms cancel and it dips below 3.
        u, v = x + y + 1, 2 * x - 3 * y - 3
        return (1 + u * u * (36 - 20 * u + 3 * u * u)) * (3 + v * v * (36 + 20 * v + 3 * v * v))
    return x**2 + y**2 + 25 * (math.sin(x) ** 2 + math.sin(y) ** 2)  # EGG_CRATE


@kernel
def evaluate(formula: int, dim: int, table: Floats, x: Floats) -> Floats:
    if x.shape[1] != dim:
        raise ValueError("Each point must have one coordinate per variable.")
    f = np.empty(len(x))
    for i in range(len(x)):
        total = 0.0 if len(table) else _two_dimensional(formula, x[i, 0], x[i, 1])
        for k in range(len(table)):
            total += _term(formula, table[k], x[i])
        if formula == FOXHOLES:
            total = 1 / (1 / 500 + total)
        f[i] = total if math.isfinite(total) else math.inf  # Kowalik's denominator has zeros in the box
    return f
