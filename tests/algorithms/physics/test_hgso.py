import math

from numpy.testing import assert_allclose, assert_array_equal
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca.algorithms.physics.hgso import HGSO


def test_gases_move_by_their_cluster_and_solubility_and_the_worst_set_off_at_random():
    stepper = Stepper(HGSO(21, clusters=2, alpha=0.9, beta=1.1, k=2), budget=200, generations=1)
    old = stepper.before()
    gases, f, origin = old.algorithm, old.fitness, old.x.copy()
    clusters = [sorted(members, key=f.__getitem__) for members in (range(11), range(11, 21))]
    for members, r in zip(clusters, old.rng.random(2), strict=True):
        count = round(len(members) * (0.1 + 0.1 * r))
        origin[members[-count:]] = old.rng.uniform(LOWER, UPPER, (count, 3))
    u = old.rng.random((21, 7))
    flags, r1, r2 = u[:, 0], u[:, 1::2], u[:, 2::2]
    (trials,) = stepper.step()
    for c, members in enumerate(clusters):
        henry = gases.henry[c] * math.exp(-gases.c[c] * (1 / math.exp(-old.progress) - 1 / 298.15))
        for i in members:
            flag, gamma = 1 if flags[i] < 0.5 else -1, 1.1 * math.exp(-(f.min() + 0.05) / (f[i] + 0.05))
            y = origin[i] + flag * r1[i] * gamma * (old.x[members[0]] - origin[i])
            y += flag * r2[i] * 0.9 * (2 * henry * gases.pressure[c] * old.best - origin[i])
            assert_allclose(trials[i], y.clip(LOWER, UPPER))
            assert_array_equal(stepper.search.x[i], min(old.x[i], trials[i], key=bowl))
