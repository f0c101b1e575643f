"""I-beam deflection

The deflection of an I-beam of height h, flange width b, web thickness tw and flange thickness tf, under limits on its
area and its bending stress.
"""

import numpy as np

from raysca import Problem, Real

HEIGHT, WIDTH = Real(10, 80, "h"), Real(10, 50, "b")
THICKNESSES = [Real(0.9, 5, "tw"), Real(0.9, 5, "tf")]


def deflection(h: np.ndarray, b: np.ndarray, tw: np.ndarray, tf: np.ndarray) -> np.ndarray:
    web = h - 2 * tf
    return 60000 / (tw * np.power(web, 3) + 2 * b * tf * (tf * tf + 3 * np.square(h - tf)))


def area_and_stress(x: np.ndarray) -> list[np.ndarray]:
    h, b, tw, tf = x.T
    web, flanges = h - 2 * tf, 2 * b * tf
    web_area = tw * web
    strong_axis = 180000 * h / (web_area * web * web + flanges * (4 * tf * tf + 3 * h * web))
    weak_axis = 15000 * b / (web_area * tw * tw + flanges * b * b)
    return [flanges + web_area - 300, strong_axis + weak_axis - 6]


def area_of_hussien(x: np.ndarray) -> np.ndarray:
    """Hussien et al. (2023) have tw where the flanges need tf. They print no limit; 300 is assumed."""
    b, h, tw, tf = x.T
    return tw * (2 * (b - tf) + h) - 300


standard = Problem(
    [HEIGHT, WIDTH, *THICKNESSES],
    lambda x: deflection(*x.T),
    constraints=area_and_stress,
    optimum=0.0130741189052233,
    vectorized=True,
    name="i_beam",
)
hussien2023 = Problem(
    [WIDTH, HEIGHT, *THICKNESSES],
    lambda x: deflection(*x.T[[1, 0, 2, 3]]),
    constraints=area_of_hussien,
    optimum=0.00662595816551903,
    vectorized=True,
    name="i_beam_hussien2023",
)
