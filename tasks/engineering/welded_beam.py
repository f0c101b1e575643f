"""Welded beam

The cost of a bar of height t and thickness b, held by a weld of thickness h and length l.
"""

import math

import numpy as np

from raysca import Problem, Real

P, L, E, G = 6000.0, 14.0, 30e6, 12e6


def cost(x: np.ndarray) -> np.ndarray:
    h, length, t, b = x.T
    return 1.10471 * h * h * length + 0.04811 * t * b * (L + length)


def beam(
    name: str,
    optimum: float,
    *,
    kept: tuple[int, ...] = (1, 2, 3, 4, 5, 6, 7),
    thickness: tuple[float, float] = (0.1, 2),
    polar_factor: float = 2,
    polar_divisor: float = 12,
    deflection_factor: float = 4,
    buckling_modulus: float = E,
) -> Problem:
    """The defaults give the standard problem. `kept` numbers the constraints that apply."""

    def constraints(x: np.ndarray) -> list[np.ndarray]:
        h, length, t, b = x.T
        half = length / 2
        half2, depth2 = half * half, np.square((h + t) / 2)
        # tau2 = M R / J = tau1 R twist, where tau1 = P / (sqrt(2) h l)
        twist = (L + half) / (polar_factor * 4 / polar_divisor * half2 + polar_factor * depth2)
        tau = P / math.sqrt(2) / (h * length) * np.sqrt(1 + twist * (length + twist * (half2 + depth2)))
        area = t * b
        sigma = 6 * P * L / (area * t)
        delta = deflection_factor * L**2 / (6 * E) * sigma / t
        buckling = 4.013 * buckling_modulus / (6 * L**2) * area * b * b * (1 - math.sqrt(E / (4 * G)) / (2 * L) * t)
        g = (
            tau - 13600,
            sigma - 30000,
            h - b,
            0.10471 * h * h + 0.04811 * area * (L + length) - 5,
            0.125 - h,
            delta - 0.25,
            P - buckling,
        )
        return [g[number - 1] for number in kept]

    bounds = [Real(*thickness, "h"), Real(0.1, 10, "l"), Real(0.1, 10, "t"), Real(*thickness, "b")]
    return Problem(bounds, cost, constraints=constraints, optimum=optimum, vectorized=True, name=name)


standard = beam("welded_beam", 1.72485230859736)
shang2022_v1 = beam(
    "welded_beam_shang2022_v1",
    2.38095658032251,
    kept=(1, 2, 3, 5, 6, 7),
    polar_factor=1,
    buckling_modulus=math.sqrt(E * G),
)
shang2022_v2 = beam("welded_beam_shang2022_v2", 1.69524716490375, polar_divisor=4, deflection_factor=6)
hussien2023 = beam("welded_beam_hussien2023", 1.72485230859736, kept=(1, 2, 3, 7), thickness=(0.125, 5))
