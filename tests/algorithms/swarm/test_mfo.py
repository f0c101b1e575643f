import math

import numpy as np
import pytest
from support.stepping import Stepper, bowl, clip

from raysca.algorithms.swarm.mfo import MFO


def test_moths_circle_flames_that_lag_a_generation_and_go_out():
    stepper = Stepper(MFO(population=5), budget=30)
    flames, previous = sorted(stepper.search.x.copy(), key=bowl), []
    for burning in (4, 4, 3, 2, 2):  # round(5 - 4 t / 6)
        old = stepper.before()
        flames, previous = sorted([*previous, *flames], key=bowl)[:5], old.x
        t = (-2 - old.progress) * old.rng.random((5, 3)) + 1
        (moved,) = stepper.step()
        for i, j in np.ndindex(5, 3):
            centre = flames[i if i < burning else burning - 1][j]
            spiral = math.exp(t[i, j]) * math.cos(2 * math.pi * t[i, j])
            assert moved[i, j] == pytest.approx(clip(abs(flames[i][j] - old.x[i, j]) * spiral + centre))
