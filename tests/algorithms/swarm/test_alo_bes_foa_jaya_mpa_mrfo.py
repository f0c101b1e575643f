"""Each algorithm worked for a generation by plain loops, one member at a time."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.stepping import LOWER, UPPER, Stepper, bowl, clip

from raysca.algorithms.operators.levy import levy
from raysca.algorithms.operators.random_walk import normalised_walk
from raysca.algorithms.registry import builtin

clipped = np.vectorize(clip)


def better(members, trials):
    return np.array([min(pair, key=bowl) for pair in zip(members, trials, strict=True)])


def uniform_points(rng, count):
    return LOWER + (UPPER - LOWER) * rng.random((count, 3))


def test_jaya_moves_towards_the_best_and_away_from_the_worst():
    run = Stepper(builtin("jaya")(population=5))
    old = run.before()
    best, worst = min(old.x, key=bowl), max(old.x, key=bowl)
    r1, r2 = old.rng.random((2, 5, 3))
    trials = clipped([x + r1[i] * (best - abs(x)) - r2[i] * (worst - abs(x)) for i, x in enumerate(old.x)])
    assert_allclose(run.step()[0], trials)
    assert_allclose(run.search.x, better(old.x, trials))


@pytest.mark.parametrize(("generations", "ratio"), [(0, 1), (9, 26), (23, 601), (31, 8001), (36, 92501), (38, 975001)])
def test_alo_averages_walks_in_shrinking_traps_about_the_elite_and_a_chosen_antlion(generations, ratio):
    run = Stepper(builtin("alo")(population=4), budget=160)
    first = sorted(bowl(run.search.x))
    for _ in range(generations):
        run.step()
    old = run.before()
    spins, signs = old.rng.random(4), np.sign(old.rng.random((2, 2, 4)) - 0.5)
    walks = normalised_walk(old.rng, (2, 4, 3), generations + 1, 40)
    wheel, ants = np.cumsum(np.reciprocal(first)), np.zeros((4, 3))
    for i in range(4):
        chosen = next(k for k in range(4) if wheel[k] > spins[i] * wheel[-1])
        for k, antlion in enumerate((old.x[chosen], old.best)):
            c, d = antlion + signs[0, k, i] * LOWER / ratio, antlion + signs[1, k, i] * UPPER / ratio
            ants[i] += (c + walks[k, i] * (d - c)) / 2
    ants = clipped(ants)
    assert_allclose(run.step()[0], ants, rtol=1e-11)
    ranked = sorted([*zip(first, old.x, strict=True), *zip(bowl(ants), ants, strict=True)], key=lambda pair: pair[0])
    assert_allclose(run.search.x, [min(old.best, *ants, key=bowl), *(x for _, x in ranked[1:4])], rtol=1e-11)


def test_mpa_hunts_in_three_phases_and_then_drifts():
    run, drifts = Stepper(builtin("mpa")(population=4, fads=0.4), budget=124), set()
    while not run.run.done:
        old = run.before()
        rng, p, elite = old.rng, old.progress, old.best
        cf, hunted = (1 - p) ** (2 * p), []
        phases = [[(old.x, False, True)], [(old.x[:2], True, True), (old.x[2:], False, False)], [(old.x, True, False)]]
        for prey, by_levy, from_prey in phases[int(3 * p)]:
            steps = 0.05 * levy(rng, prey.shape, 1.5) if by_levy else rng.standard_normal(prey.shape)
            for x, r in zip(prey, steps, strict=True):
                if from_prey:
                    hunted.append(x + 0.5 * rng.random(3) * r * (elite - r * x))
                else:
                    hunted.append(elite + 0.5 * cf * r * (r * elite - x))
        x = better(old.x, clipped(hunted))
        drifts.add(device := rng.random() < 0.4)
        if device:
            drifted = x + cf * uniform_points(rng, 4) * (rng.random((4, 3)) < 0.4)
        else:
            r = rng.random()
            drifted = x + (0.4 * (1 - r) + r) * (x[rng.random(4).argsort()] - x[rng.random(4).argsort()])
        assert_allclose(run.step(), clipped([hunted, drifted]))
        assert_allclose(run.search.x, better(x, clipped(drifted)))
    assert drifts == {True, False}


def test_mrfo_forages_in_a_chain_or_cyclone_and_then_somersaults():
    run = Stepper(builtin("mrfo")(population=6), budget=126)

    def redrawn(trials, rng):
        outside = (trials < LOWER) | (trials > UPPER)
        return np.where(outside, uniform_points(rng, 6), trials) if outside.any() else trials

    while not run.run.done:
        old = run.before()
        kind, focus, r1 = old.rng.random((3, 6))
        r2, r3, r4 = old.rng.random((3, 6, 3))
        anywhere, trials = uniform_points(old.rng, 6), np.empty((6, 3))
        for i, x in enumerate(old.x):
            if kind[i] < 0.5:
                food = old.best if focus[i] < old.progress else anywhere[i]
                beta = 2 * math.exp(r1[i] * (1 - old.progress)) * math.sin(2 * math.pi * r1[i])
                trials[i] = food + r2[i] * ((old.x[i - 1] if i else food) - x) + beta * (food - x)
            else:
                alpha = 2 * r3[i] * np.sqrt(abs(np.log(1 - r4[i])))
                trials[i] = x + r2[i] * ((old.x[i - 1] if i else old.best) - x) + alpha * (old.best - x)
        trials = redrawn(trials, old.rng)
        x = better(old.x, trials)
        r = old.rng.random((2, 6))
        flips = redrawn(np.array([x[i] + 2 * (r[0, i] * old.best - r[1, i] * x[i]) for i in range(6)]), old.rng)
        assert_allclose(run.step(), [trials, flips])
        assert_allclose(run.search.x, better(x, flips))


def test_foa_searches_circles_dives_or_returns_within_its_speed_limit():
    run, flights = Stepper(builtin("foa")(population=8, ap=0.25, dp=0.6, cc=1, sc=1.5, fc=2.5)), set()
    own_best = run.search.x.copy()
    for _ in range(5):
        old = run.before()
        awareness, dive, turn, choice = old.rng.random((4, 8))
        r = old.rng.random((2, 8, 3))
        run.step()
        for i, (x, v) in enumerate(zip(old.x, old.algorithm.velocity, strict=True)):
            prey, t = old.x[int(8 * choice[i])], 2 * turn[i] - 1
            if awareness[i] < 0.25:
                flight, v = "search", v + r[0, i] * (own_best[i] - x) + 1.5 * r[1, i] * (old.best - x)
            elif dive[i] > 0.6:
                flight, v = "circle", abs(prey - x) * math.exp(t) * math.cos(2 * math.pi * t)
            elif bowl(prey) < bowl(x):
                flight, v = "dive", v + 2.5 * r[1, i] * (prey - x)
            else:
                flight, v = "return", v + r[0, i] * (own_best[i] - x)
            flights.add(flight)
            assert_allclose(run.search.x[i], clipped(x + np.clip(v, -2, 2)))
        own_best = better(own_best, run.search.x)
    assert len(flights) == 4


@pytest.mark.parametrize("update", ["immediate", "deferred"])
def test_bes_selects_searches_and_swoops(update):
    run = Stepper(builtin("bes")(population=8, update=update))
    old = run.before()
    x, rng, trials = old.x, old.rng, []

    def attempt(i, trial):
        trials.append(clipped(trial))
        x[i] = min(x[i], trials[-1], key=bowl)

    def begin_stage():
        """The mean, and the members as the trials of this stage see them."""
        return x.mean(axis=0), x if update == "immediate" else x.copy()

    mean, seen = begin_stage()
    for i in range(8):
        attempt(i, min(seen, key=bowl) + 2 * rng.random(3) * (mean - seen[i]))

    (mean, seen), u = begin_stage(), rng.random((4, 8))
    theta = 10 * math.pi * u[0]
    across, along = (v / abs(v).max() for v in (theta + 1.5 * u[1]) * [np.sin(theta), np.cos(theta)])
    for k in range(7):
        i = int(8 * u[2, k])
        other = [*range(i + 1, 8), *range(i)][int(7 * u[3, k])]
        attempt(i, seen[i] + along[k] * (seen[i] - seen[other]) + across[k] * (seen[i] - mean))

    (mean, seen), u = begin_stage(), rng.random((2, 8))
    theta = 10 * math.pi * np.exp(u[0])
    across, along = (v / v.max() for v in theta * [np.sinh(theta), np.cosh(theta)])
    for k in range(8):
        i, best = int(8 * u[1, k]), min(seen, key=bowl)
        attempt(i, rng.random(3) * best + across[k] * (seen[i] - 2 * mean) + along[k] * (seen[i] - 2 * best))

    batches = run.step()
    assert len(batches) == {"immediate": 23, "deferred": 3}[update]
    assert_allclose(np.concatenate(batches), trials)
    assert_allclose(run.search.x, x)
