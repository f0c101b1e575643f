"""Gas transmission compressor

The cost of a gas pipeline and its compressor stations.
"""

import numpy as np

from raysca import Real

bounds = [Real(20, 50, "x1"), Real(1, 10, "x2"), Real(20, 50, "x3"), Real(0.1, 60, "x4")]
optimum = 2964895.41733916
vectorized = True


def objective(x: np.ndarray) -> np.ndarray:
    x1, x2, x3, x4 = x.T
    return (
        8.61e5 * np.sqrt(x1 / x4) * x2 * np.power(x3, -2 / 3)
        + 3.69e4 * x3
        + (7.72e8 * np.power(x2, 0.219) - 765.43e6) / x1
    )


def constraints(x: np.ndarray) -> np.ndarray:
    _, x2, _, x4 = x.T
    return (x4 + 1) / (x2 * x2) - 1
