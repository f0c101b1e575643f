"""Speed reducer

The weight of a gearbox with face width b, tooth module m, z teeth on the pinion, and two shafts of lengths l1 and l2
and diameters d1 and d2.
"""

import numpy as np

from raysca import Integer, Problem, Real


def weight(x: np.ndarray) -> np.ndarray:
    b, m, z, l1, l2, d1, d2 = x.T
    gears, bores = b * m * m * ((3.3333 * z + 14.9334) * z - 43.0934), 1.508 * b
    first = d1 * d1 * (7.4777 * d1 + 0.7854 * l1 - bores)
    second = d2 * d2 * (7.4777 * d2 + 0.7854 * l2 - bores)
    return 0.7854 * gears + first + second


def limits(x: np.ndarray) -> np.ndarray:
    b, m, z, l1, l2, d1, d2 = x.T
    pitch = m * z
    teeth = b * m * pitch
    arm1, arm2, cube1, cube2 = l1 / pitch, l2 / pitch, np.power(d1, 3), np.power(d2, 3)
    ratios = [
        27 / teeth,  # bending and surface stress of the teeth
        397.5 / (teeth * z),
        1.93 * arm1 * l1 * l1 / (cube1 * d1),  # deflection of the shafts
        1.93 * arm2 * l2 * l2 / (cube2 * d2),
        np.sqrt(np.square(745 * arm1) + 16.9e6) / (110 * cube1),  # stress in the shafts
        np.sqrt(np.square(745 * arm2) + 157.5e6) / (85 * cube2),
        pitch / 40,  # proportions
        5 * m / b,
        b / (12 * m),
        (1.5 * d1 + 1.9) / l1,
        (1.1 * d2 + 1.9) / l2,
    ]
    return np.array(ratios).T - 1


def reducer(name: str, shortest_l2: float, optimum: float) -> Problem:
    gears = [Real(2.6, 3.6, "b"), Real(0.7, 0.8, "m"), Integer(17, 28, "z")]
    shafts = [Real(7.3, 8.3, "l1"), Real(shortest_l2, 8.3, "l2"), Real(2.9, 3.9, "d1"), Real(5, 5.5, "d2")]
    return Problem([*gears, *shafts], weight, constraints=limits, optimum=optimum, vectorized=True, name=name)


standard = reducer("speed_reducer", 7.3, optimum=2994.47106614682)
l78 = reducer("speed_reducer_l78", 7.8, optimum=2996.34816496853)
