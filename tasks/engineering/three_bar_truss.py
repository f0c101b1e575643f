"""Three-bar truss

The volume of a symmetric plane truss under stress limits. A1 is the area of the outer bars, A2 that of the middle one.
"""

import math

import numpy as np

from raysca import Real

LENGTH, LOAD, STRESS_LIMIT = 100.0, 2.0, 2.0
ROOT_2 = math.sqrt(2)

bounds = [Real(0, 1, "A1"), Real(0, 1, "A2")]
optimum = 263.895843376468
vectorized = True


def objective(x: np.ndarray) -> np.ndarray:
    a1, a2 = x.T
    return (2 * ROOT_2 * a1 + a2) * LENGTH


def constraints(x: np.ndarray) -> list[np.ndarray]:
    a1, a2 = x.T
    middle = LOAD / (a1 + ROOT_2 * a2)
    shared = middle / (ROOT_2 * a1)  # P / (sqrt(2) A1^2 + 2 A1 A2)
    outer = shared * a2
    return [middle + outer - STRESS_LIMIT, outer - STRESS_LIMIT, middle - STRESS_LIMIT]
