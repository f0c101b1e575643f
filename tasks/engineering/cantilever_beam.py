"""Cantilever beam

The weight of a beam of five hollow square blocks, whose sides are the variables, under a limit on its deflection.
"""

import numpy as np

from raysca import Problem, Real


def beam(name: str, weight: float, second_block: float, optimum: float) -> Problem:
    flexibility = np.array([61, second_block, 19, 7, 1.0])
    return Problem(
        [Real(0.01, 100, f"x{block}") for block in range(1, 6)],
        lambda x: weight * x.sum(axis=-1),
        constraints=lambda x: (flexibility / (x * x * x)).sum(axis=-1) - 1,
        optimum=optimum,
        vectorized=True,
        name=name,
    )


standard = beam("cantilever_beam", 0.0624, 37, optimum=1.33995636059907)
# The constants that reproduce the result of Pham et al. (2024). It cannot be compared with the standard problem's.
pham2024 = beam("cantilever_beam_pham2024", 0.06224, 27, optimum=1.30325142665067)
