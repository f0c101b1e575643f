"""Spur gear

The weight of a gear pair with face width b, shaft diameters d1 and d2, Z1 teeth on the pinion, module m and hardness H.
"""

import math

import numpy as np

from raysca import Choice, Integer, Real

RATIO, DENSITY, POWER, SPEED, SHAFT_SHEAR = 4.0, 8.0, 7.5, 1500.0, 19.62
PHI = math.radians(25)
KR, KMS, KM, CP = 0.814, 1.4, 1.3, 191.0
SURFACE_GEOMETRY = RATIO * math.sin(PHI) * math.cos(PHI) / (2 * (RATIO + 1))
SHAFT_CUBE = 4.97e6 * POWER / (SPEED * SHAFT_SHEAR)

bounds = [
    Real(10, 35, "b"),
    Real(10, 30, "d1"),
    Real(10, 40, "d2"),
    Integer(18, 25, "Z1"),
    Choice([1, 1.25, 1.5, 2, 2.75, 3, 3.5, 4], "m"),
    Real(200, 400, "H"),
]
optimum = 1538.94468183604
vectorized = True


def objective(x: np.ndarray) -> np.ndarray:
    b, d1, d2, Z1, m, _ = x.T
    pinion, web = m * Z1, 3.5 * m
    rim, boss = RATIO * pinion - 7.5 * m, d2 + 25
    gap = rim - boss
    discs = b * ((1 + RATIO**2) * pinion * pinion - d1 * d1 - d2 * d2)
    removed = gap * ((rim + boss) * (b - web) + 6 / 16 * gap * web)  # the recess, and six holes of diameter gap / 4
    return math.pi * DENSITY / 4000 * (discs - removed)


def constraints(x: np.ndarray) -> list[np.ndarray]:
    b, d1, d2, Z1, m, H = x.T
    pinion, proportion = m * Z1, b / m
    velocity = math.pi * SPEED / 60000 * pinion
    force = 1000 * POWER / velocity
    derated_width = 78 / KM * b / (78 + np.sqrt(196.85 * velocity))  # b / (Kv Km)
    endurance = 1.7236 * KR * KMS * H * (0.8899 - 0.0007548 * H)
    tooth_geometry = ((1.766e-6 * Z1 - 0.0002996) * Z1 + 0.01772) * Z1 + 0.1608
    return [
        force - endurance * tooth_geometry * m * derated_width,  # bending
        force - SURFACE_GEOMETRY / CP**2 * np.square(2.8 * H - 69) * pinion * derated_width,  # wear
        1 + pinion * (RATIO - math.sin(PHI) ** 2 * (2 * RATIO + 1) / 4 * Z1),  # interference
        8 - proportion,
        proportion - 16,
        SHAFT_CUBE - np.power(d1, 3),
        SHAFT_CUBE * RATIO - np.power(d2, 3),
        (1 + RATIO) / 2 * pinion - 250,  # centre distance
    ]
