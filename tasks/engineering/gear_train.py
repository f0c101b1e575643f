"""Gear train

The tooth counts of four gears whose ratio comes closest to 1/6.931.
"""

import numpy as np

from raysca import Integer

bounds = [Integer(12, 60, f"x{gear}") for gear in range(1, 5)]
optimum = 2.70085714888651e-12
vectorized = True


def objective(x: np.ndarray) -> np.ndarray:
    x1, x2, x3, x4 = x.T
    return np.square(1 / 6.931 - x1 * x2 / (x3 * x4))
