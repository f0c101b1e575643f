"""The basic functions of z[0] to z[n - 1], which are already shifted, rotated and scaled (see program.py).

Each z[i] holds coordinate i of several points (see lanes.py).
"""

import math

import numpy as np

from raysca.core.jit import inlined
from raysca.core.vector_math import cos_turns
from raysca.problems.cec.definitions import Basic
from raysca.problems.cec.elementary import cos, exp, log, sin, sin_squared
from raysca.problems.cec.lanes import Lanes, Pointer, advance, broadcast, stack_lanes, where
from raysca.problems.cec.tables import MAX_DIM

_INVERSE_ROOTS = 1 / np.sqrt(np.arange(1, MAX_DIM + 1))
_KATSUURA_POWERS = 10 / np.arange(1, MAX_DIM + 1) ** 1.2


@inlined
def sphere(z: Pointer, n: int) -> Lanes:
    total = broadcast(0)
    for i in range(n):
        total += z[i] * z[i]
    return total


@inlined
def diff_powers(z: Pointer, n: int) -> Lanes:
    """The sum of |z_i|^i, by repeated squaring."""
    total = broadcast(0)
    for i in range(n):
        power = broadcast(1)
        base = abs(z[i])
        exponent = i + 1
        while exponent:
            if exponent & 1:
                power *= base
            base *= base
            exponent >>= 1
        total += power
    return total


@inlined
def zakharov(z: Pointer, n: int) -> Lanes:
    squares = t = broadcast(0)
    for i in range(n):
        squares += z[i] * z[i]
        t += 0.5 * (i + 1) * z[i]
    return squares + t * t + (t * t) * (t * t)


@inlined
def _rosenbrock_term(first: Lanes, second: Lanes) -> Lanes:
    """Rosenbrock's term, moved so that its minimum is at 0."""
    a, b = first + 1, second + 1
    return 100 * (a * a - b) * (a * a - b) + first * first


@inlined
def rosenbrock(z: Pointer, n: int) -> Lanes:
    total = broadcast(0)
    for i in range(n - 1):
        total += _rosenbrock_term(z[i], z[i + 1])
    return total


@inlined
def grie_rosen(z: Pointer, n: int) -> Lanes:
    """Expanded Griewank plus Rosenbrock."""
    total = broadcast(0)
    previous = z[n - 1]
    for i in range(n):
        q = _rosenbrock_term(previous, z[i])
        total += q * q * (1 / 4000) - cos(q) + 1
        previous = z[i]
    return total


@inlined
def rastrigin(z: Pointer, n: int) -> Lanes:
    total = broadcast(0)
    for i in range(n):
        total += z[i] * z[i] + 10 - 10 * cos_turns(z[i])
    return total


@inlined
def bi_rastrigin(t: Pointer, n: int) -> Lanes:
    """Lunacek's function. Its two funnels read t[:n], and its cosine term t[n : 2 * n]."""
    v = advance(t, n)
    s = 1 - 1 / (2 * math.sqrt(n + 20) - 8.2)
    mu0 = 2.5
    mu1 = -math.sqrt((mu0 * mu0 - 1) / s)
    first = second = cosines = broadcast(0)
    for i in range(n):
        moved = t[i] + (mu0 - mu1)
        first += t[i] * t[i]
        second += moved * moved
        cosines += cos_turns(v[i])
    second = n + s * second
    return where(first < second, first, second) + 10 * (n - cosines)


@inlined
def ackley(z: Pointer, n: int) -> Lanes:
    squares = cosines = broadcast(0)
    for i in range(n):
        squares += z[i] * z[i]
        cosines += cos_turns(z[i])
    return math.e - 20 * exp(-0.2 * np.sqrt(squares * (1 / n))) - exp(cosines * (1 / n)) + 20


@inlined
def griewank(z: Pointer, n: int) -> Lanes:
    squares, product = broadcast(0), broadcast(1)
    for i in range(n):
        squares += z[i] * z[i]
        product *= cos(z[i] * _INVERSE_ROOTS[i])
    return 1 + squares * (1 / 4000) - product


@inlined
def _weierstrass_waves(t: Lanes) -> Lanes:
    """The sum of 0.5^j cos(2 pi 3^j t) for j = 0..20.

    With c = 2 cos(a), 2 cos(3a) = c^3 - 3c. That step multiplies errors by up to 9, so every seventh cosine is
    computed directly.
    """
    total = broadcast(0)
    weight = 0.5
    for _ in range(3):
        c = 2 * cos_turns(t)
        for _ in range(7):
            total += weight * c
            c *= c * c - 3
            weight *= 0.5
        t *= 3**7
    return total


@inlined
def weierstrass(z: Pointer, n: int) -> Lanes:
    total = broadcast(0)
    for i in range(n):
        total += _weierstrass_waves(z[i] + 0.5) - _weierstrass_waves(broadcast(0.5))
    return total


@inlined
def schwefel(z: Pointer, n: int) -> Lanes:
    """Beyond +-500 the wave is folded back, and the excess is penalised."""
    waves = penalty = broadcast(0)
    for i in range(n):
        u = z[i] + 420.9687462275036
        size = abs(u)
        m = where(size > 500, abs(500 * np.floor(size * (1 / 500)) + 500 - size), size)
        excess = where(size > 500, size - 500, 0)
        waves += where(u < 0, 0 - m, m) * sin(np.sqrt(m))
        penalty += excess * excess
    return 418.9828872724338 * n - waves + penalty * (1e-4 / n)


@inlined
def katsuura(z: Pointer, n: int) -> Lanes:
    """Its inner sum is of d(2^j z) / 2^j for j = 1..32, where d is the distance to the nearest whole number.

    Two terms are taken at a time, by d(t) + d(2t) / 2 = 2 min(d(t), 1/4).
    """
    product = broadcast(1)
    for i in range(n):
        total = broadcast(0)
        t = 2 * z[i]
        weight = 1.0
        for _ in range(16):
            distance = abs(t - np.rint(t))
            total += weight * where(distance > 0.25, 0.25, distance)
            t *= 4
            weight *= 0.25
        product *= 1 + (i + 1) * total
    return 10 / (n * n) * (exp(_KATSUURA_POWERS[n - 1] * log(product)) - 1)


@inlined
def happycat_or_hgbat(z: Pointer, n: int, happycat: bool) -> Lanes:
    r = t = broadcast(0)
    for i in range(n):
        u = z[i] - 1
        r += u * u
        t += u
    groove = np.sqrt(abs(r - n)) if happycat else abs((r - t) * (r + t))
    return np.sqrt(groove) + (0.5 * r + t) / n + 0.5


@inlined
def schaffer_f6(z: Pointer, n: int) -> Lanes:
    total = broadcast(0)
    previous = z[n - 1]
    for i in range(n):
        q = previous * previous + z[i] * z[i]
        damping = 1 + 0.001 * q
        total += 0.5 + (sin_squared(np.sqrt(q)) - 0.5) / (damping * damping)
        previous = z[i]
    return total


@inlined
def schaffer_f7(z: Pointer, n: int) -> Lanes:
    """Split into three loops: the processor overlaps the iterations of a loop only if its body is short."""
    total = broadcast(0)
    q, angle = stack_lanes(MAX_DIM), stack_lanes(MAX_DIM)
    for i in range(n - 1):
        q[i] = z[i] * z[i] + z[i + 1] * z[i + 1]
        angle[i] = log(q[i])
    for i in range(n - 1):
        angle[i] = 50 * exp(0.1 * angle[i])
    for i in range(n - 1):
        total += np.sqrt(np.sqrt(q[i])) * (1 + sin_squared(angle[i]))
    return total * total * (1 / ((n - 1) * (n - 1)))


@inlined
def levy(z: Pointer, n: int, minimiser: float) -> Lanes:
    """In terms of v = w - 1, where w is the technical report's variable. The shift leaves each sin^2 as it is."""
    total = sin_squared(math.pi / 4 * (z[0] - minimiser))
    for i in range(n - 1):
        v = (z[i] - minimiser) / 4
        total += v * v * (1 + 10 * sin_squared(math.pi * v + 1))
    v = (z[n - 1] - minimiser) / 4
    return total + v * v * (1 + sin_squared(2 * math.pi * v))


@inlined
def basic_value(basic: int, z: Pointer, n: int) -> Lanes:
    if basic == Basic.ACKLEY:
        return ackley(z, n)
    if basic == Basic.BI_RASTRIGIN:
        return bi_rastrigin(z, n)
    if basic == Basic.DIFF_POWERS:
        return diff_powers(z, n)
    if basic == Basic.GRIE_ROSEN:
        return grie_rosen(z, n)
    if basic == Basic.GRIEWANK:
        return griewank(z, n)
    if basic == Basic.HAPPYCAT or basic == Basic.HGBAT:
        return happycat_or_hgbat(z, n, basic == Basic.HAPPYCAT)
    if basic == Basic.KATSUURA:
        return katsuura(z, n)
    if basic == Basic.LEVY_2017 or basic == Basic.LEVY_2022:
        return levy(z, n, 1.0 if basic == Basic.LEVY_2017 else 0.0)
    if basic == Basic.RASTRIGIN:
        return rastrigin(z, n)
    if basic == Basic.ROSENBROCK:
        return rosenbrock(z, n)
    if basic == Basic.SCHAFFER_F6:
        return schaffer_f6(z, n)
    if basic == Basic.SCHAFFER_F7:
        return schaffer_f7(z, n)
    if basic == Basic.SCHWEFEL:
        return schwefel(z, n)
    if basic == Basic.WEIERSTRASS:
        return weierstrass(z, n)
    if basic == Basic.ZAKHAROV:
        return zakharov(z, n)
    return sphere(z, n)  # bent cigar, discus and elliptic differ only in the scales of their axes
