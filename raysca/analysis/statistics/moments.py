"""Means and spreads that neither overflow near 1e200 nor vanish near 1e-200."""

import math

import numpy as np

from raysca.core.arrays import Floats


def mean_and_std(values: Floats) -> tuple[float, float | None]:
    """Of finite values. The standard deviation divides by n - 1, and is None for one value."""
    if values.min() == values.max():
        return float(values[0]), 0.0 if len(values) > 1 else None
    scale = math.ldexp(1.0, math.frexp(np.abs(values).max())[1] - 1)  # a power of two, so nothing is rounded
    scaled = values / scale
    return math.fsum(scaled) / len(values) * scale, finite(float(scaled.std(ddof=1)) * scale)


def quantile(ordered: Floats, share: float) -> Floats:
    """NumPy's default quantile along the first axis of sorted values, which may be infinite."""
    position = share * (len(ordered) - 1)
    low, high, weight = ordered[math.floor(position)], ordered[math.ceil(position)], position % 1
    if not weight:
        return low
    return np.where(low == high, low, (1 - weight) * low + weight * high)


def finite(number: float) -> float | None:
    return number if math.isfinite(number) else None
