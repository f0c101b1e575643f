"""F1 to F13, in any dimension.

Each is written in w = x - minimiser, with 1 - cos(2a) as 2 sin(a)^2, so that nothing cancels near the minimum.
"""

import math

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.jit import inlined, kernel
from raysca.core.vector_math import polynomial

# The order matters: the kernel picks formulas by ranges. Those from SCHWEFEL_2_26 to PENALIZED_2 use sines.
(
    SPHERE,
    SCHWEFEL_2_22,
    SCHWEFEL_1_2,
    SCHWEFEL_2_21,
    ROSENBROCK,
    QUARTIC,
    SCHWEFEL_2_26,
    WRAPPED_SCHWEFEL_2_26,
    RASTRIGIN,
    ACKLEY,
    GRIEWANK,
    PENALIZED_1,
    PENALIZED_2,
    STEP,
) = range(14)

SCHWEFEL_BOUND, SCHWEFEL_MINIMISER = 500.0, 420.96874636

# Taylor coefficients of sin(pi r) / r in r^2, highest first; the remainder is below 1e-17 for |r| <= 1/2.
_SINE = tuple((-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11, -1, -1))
_SCALE_BITS = 500
_LARGE, _SMALL = 2.0**_SCALE_BITS, 2.0**-_SCALE_BITS
_BLOCK = 2048  # coordinates handled at a time, so that the work arrays stay in the cache


@inlined
def _sin_pi(t: float) -> float:
    """sin(pi t), with full relative accuracy at its zeros."""
    whole = np.rint(t)
    r = t - whole
    return (r if whole == 2 * np.rint(whole / 2) else -r) * polynomial(_SINE, r * r)


@inlined
def _schwefel_2_22(w: Floats, start: int, end: int) -> float:
    total = 0.0
    product, exponent = 1.0, 0  # stands for product * 2^exponent
    for j in range(start, end):
        total += abs(w[j])
        product *= abs(w[j])
        if product > _LARGE:  # in high dimensions a partial product may overflow although the whole does not
            product, exponent = product * _SMALL, exponent + _SCALE_BITS
        elif product < _SMALL:
            product, exponent = product * _LARGE, exponent - _SCALE_BITS
    return total + math.ldexp(product, exponent)


@inlined
def _penalty(x: float, a: float) -> float:
    """u(x, a, 100, 4) of the penalized functions."""
    return 100 * max(abs(x) - a, 0.0) ** 4


@inlined
def _sum_terms(formula: int, n: int, w: Floats, sines: Floats, f: Floats) -> None:
    """Fills `f` from points of `n` coordinates each, which lie end to end in `w` and `sines`."""
    for i in range(len(f)):
        start = max(i * n, 0)  # lets the compiler drop its handling of negative indices
        end = start + n
        total = 0.0
        if formula == SPHERE:
            for j in range(start, end):
                total += w[j] * w[j]
        elif formula == SCHWEFEL_2_22:
            total = _schwefel_2_22(w, start, end)
        elif formula == SCHWEFEL_1_2:
            partial_sum = 0.0
            for j in range(start, end):
                partial_sum += w[j]
                total += partial_sum * partial_sum
        elif formula == SCHWEFEL_2_21:
            zero_or_nan = 0.0  # max() would drop a NaN
            for j in range(start, end):
                total = max(total, abs(w[j]))
                zero_or_nan += w[j] * 0.0
            total += zero_or_nan
        elif formula == ROSENBROCK:
            for j in range(start, end - 1):
                total += 100 * (w[j + 1] - w[j] * (2 + w[j])) ** 2 + w[j] * w[j]
        elif formula == QUARTIC:
            for j in range(start, end):
                total += (j - start + 1) * w[j] ** 4
        elif formula == STEP:
            for j in range(start, end):
                total += np.floor(w[j] + 0.5) ** 2
        elif formula <= WRAPPED_SCHWEFEL_2_26:  # and SCHWEFEL_2_26
            for j in range(start, end):
                total -= w[j] * sines[j]
        elif formula <= ACKLEY:  # and RASTRIGIN
            squared_sines = 0.0
            for j in range(start, end):
                total += w[j] * w[j]
                squared_sines += sines[j] * sines[j]
            if formula == RASTRIGIN:
                total += 20 * squared_sines
            else:
                total = -20 * math.expm1(-0.2 * math.sqrt(total / n)) - math.e * math.expm1(-2 * squared_sines / n)
        elif formula == GRIEWANK:
            one_minus_product = 0.0  # of the cosines so far
            for j in range(start, end):
                total += w[j] * w[j]
                one_minus_cosine = 2 * sines[j] * sines[j]
                one_minus_product = one_minus_product * (1 - one_minus_cosine) + one_minus_cosine
            total = total / 4000 + one_minus_product
        else:  # PENALIZED_1 and PENALIZED_2
            weight, minimiser, a = (10.0, -1.0, 10.0) if formula == PENALIZED_1 else (1.0, 1.0, 5.0)
            last = w[end - 1]
            penalty = _penalty(last + minimiser, a)
            for j in range(start, end - 1):
                total += w[j] * w[j] * (1 + weight * sines[j + 1] ** 2)
                penalty += _penalty(w[j] + minimiser, a)
            if formula == PENALIZED_1:
                total = penalty + math.pi / n * (10 * sines[start] ** 2 + (total + last**2) / 16)
            else:
                total = penalty + 0.1 * (sines[start] ** 2 + total + last**2 * (1 + _sin_pi(2 * last) ** 2))
        f[i] = total


def frequencies(formula: int, dim: int) -> Floats:
    """Per coordinate, the k of the formula's sin(pi k w)."""
    if formula == GRIEWANK:
        return 1 / (2 * np.pi * np.sqrt(np.arange(1.0, dim + 1)))
    return np.full(dim, {PENALIZED_1: 0.25, PENALIZED_2: 3.0}.get(formula, 1.0))


@kernel
def evaluate(formula: int, centre: Floats, frequency: Floats, x: Floats) -> Floats:
    """The formula at each row of x - centre. Only F8 has its minimum elsewhere than at the centre."""
    count, n = x.shape
    if n != len(centre):
        raise ValueError("Each point must have one coordinate per variable.")
    rows = max(1, min(count, _BLOCK // n))
    f = np.empty(count)
    w, sines = np.empty(rows * n), np.empty(rows * n)
    for first in range(0, count, rows):
        block = min(rows, count - first)
        for i in range(block):
            point, row = x[first + i], w[i * n : (i + 1) * n]
            for j in range(n):
                row[j] = point[j] - centre[j]
        if formula == WRAPPED_SCHWEFEL_2_26:  # outside its box the formula goes below its minimum
            for k in range(block * n):
                w[k] -= 2 * SCHWEFEL_BOUND * np.rint(w[k] / (2 * SCHWEFEL_BOUND))
        # `sines` first holds the angles over pi, so that one flat loop, which vectorises, can take all the sines.
        if SCHWEFEL_2_26 <= formula <= WRAPPED_SCHWEFEL_2_26:
            for k in range(block * n):
                sines[k] = math.sqrt(abs(w[k])) * (1 / math.pi)
        elif RASTRIGIN <= formula <= PENALIZED_2:
            for i in range(block):
                row, angles = w[i * n : (i + 1) * n], sines[i * n : (i + 1) * n]
                for j in range(n):
                    angles[j] = row[j] * frequency[j]
        if SCHWEFEL_2_26 <= formula <= PENALIZED_2:
            for k in range(block * n):
                sines[k] = _sin_pi(sines[k])
        _sum_terms(formula, n, w, sines, f[first : first + block])
    return f
