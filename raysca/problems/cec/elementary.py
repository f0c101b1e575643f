"""Elementary functions of lanes, as polynomials."""

import math

import numpy as np

from raysca.core.jit import inlined
from raysca.core.vector_math import cos_turns, polynomial
from raysca.problems.cec.lanes import Lanes, binary_exponent, power_of_two, where

# Taylor coefficients, highest first: of exp(r) for |r| <= ln(2) / 2, and of 2 atanh(s) / s in s^2 for |s| <= 0.172.
_EXP = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
_ATANH = tuple(2 / (2 * k + 1) for k in range(9, -1, -1))
_LN2 = math.log(2)
_UNDERFLOW = -746.0


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x for x below 1400, as 2^k e^r with x = k ln(2) + r."""
    x = where(x < _UNDERFLOW, _UNDERFLOW, x)
    k = np.rint(x * (1 / _LN2))
    half = np.rint(0.5 * k)  # 2^k in two factors, since it may be too small for one
    return polynomial(_EXP, x - k * _LN2) * power_of_two(half) * power_of_two(k - half)


@inlined
def log(x: Lanes) -> Lanes:
    """ln(x) for x from 1e-307 to 1e307, and about -710 from there down to 0.

    With x = 2^k m and m within a factor of sqrt(2) of 1, it is k ln(2) + 2 atanh((m - 1) / (m + 1)).
    """
    k = binary_exponent(x * math.sqrt(2))
    mantissa = x * power_of_two(0 - k)
    s = (mantissa - 1) / (mantissa + 1)
    return k * _LN2 + s * polynomial(_ATANH, s * s)


@inlined
def cos(x: Lanes) -> Lanes:
    return cos_turns(x * (0.5 / math.pi))


@inlined
def sin(x: Lanes) -> Lanes:
    return cos_turns(x * (0.5 / math.pi) - 0.25)


@inlined
def sin_squared(x: Lanes) -> Lanes:
    return 0.5 - 0.5 * cos_turns(x * (1 / math.pi))
