"""Rolling element bearing

Minus the dynamic load capacity of a bearing with Z balls of diameter Db on a pitch circle of diameter Dm. fi and fo are
the curvatures of the raceways; the last five variables appear in the constraints only.
"""

import math

import numpy as np

from raysca import Integer, Problem, Real

OUTER, BORE, WIDTH = 160.0, 90.0, 30.0
VARIABLES = [
    Real(125, 150, "Dm"),
    Real(10.5, 31.5, "Db"),
    Integer(4, 50, "Z"),
    Real(0.515, 0.6, "fi"),
    Real(0.515, 0.6, "fo"),
    Real(0.4, 0.5, "KDmin"),
    Real(0.6, 0.7, "KDmax"),
    Real(0.3, 0.4, "eps"),
    Real(0.02, 0.1, "e"),
    Real(0.6, 0.85, "zeta"),
]


def negated_capacity(x: np.ndarray) -> np.ndarray:
    Dm, Db, Z, fi, fo = x.T[:5]
    gamma, inner = Db / Dm, fi / (fi - 0.5)
    less, more = 1 - gamma, 1 + gamma
    q = 1.04 * np.power(less / more, 1.72) * np.power(inner * (fo - 0.5) / fo, 0.41)
    fc = np.power(gamma / (1 + np.power(q, 10 / 3)), 0.3) * np.power(less, 1.39) * np.power(inner, 0.41)
    return -37.91 * fc * np.cbrt(Z * Z / more) * np.where(Db <= 25.4, np.power(Db, 1.8), 3.647 * np.power(Db, 1.4))


def bearing(name: str, width_sign: float) -> Problem:
    def constraints(x: np.ndarray) -> list[np.ndarray]:
        Dm, Db, Z, fi, fo, KDmin, KDmax, eps, e, zeta = x.T
        # Half the assembly angle, simplified for this outer diameter and bore: the general form is 0/0 at Db = 35/3.
        half_angle = math.pi - np.arccos((1.5 * Db - 17.5) / (125 - Db))
        two_balls = 2 * Db
        return [
            Z - 1 - half_angle / np.arcsin(Db / Dm),
            KDmin * (OUTER - BORE) - two_balls,
            two_balls - KDmax * (OUTER - BORE),
            width_sign * (Db - zeta * WIDTH),
            0.5 * (OUTER + BORE) - Dm,
            Dm - (0.5 + e) * (OUTER + BORE),
            eps * Db - 0.5 * (OUTER - Dm - Db),
            0.515 - fi,
            0.515 - fo,
        ]

    return Problem(
        VARIABLES, negated_capacity, constraints=constraints, optimum=-81859.741597417, vectorized=True, name=name
    )


standard = bearing("rolling_bearing", width_sign=1.0)
# The designs of Shahrouzi and Taghavi (2024) meet the fourth constraint only when it is reversed.
shahrouzi2024 = bearing("rolling_bearing_shahrouzi2024", width_sign=-1.0)
