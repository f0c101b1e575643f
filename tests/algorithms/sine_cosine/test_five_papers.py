"""Each rule of the six algorithms against a plain loop written from its equations."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from support.stepping import LOWER, UPPER, Stepper, bowl, clip

from raysca.algorithms.operators.levy import levy
from raysca.algorithms.operators.sine_cosine import random_cosines
from raysca.algorithms.registry import builtin
from raysca.algorithms.sine_cosine.nsca import normalised_fitness


def sca_move(rng, x, best, r1):
    u2, u3 = rng.random((2, *np.shape(x)))
    moved = np.array(x)
    for i, j in np.ndindex(moved.shape):
        moved[i, j] += r1 * math.cos(2 * math.pi * u2[i, j]) * abs(2 * u3[i, j] * best[j] - moved[i, j])
    return moved


def test_sca_members_always_move():
    run = Stepper(builtin("sca")(population=4, a=1.5), generations=4)
    was = run.before()
    (batch,) = run.step()
    assert was.progress == 0.2
    assert_allclose(batch, sca_move(was.rng, was.x, was.best, 1.5 * 0.8).clip(LOWER, UPPER))
    assert_array_equal(run.search.x, batch)
    assert (bowl(batch) > was.fitness).any()


def test_cosines_alone_are_distributed_as_the_papers_choice_of_sine_or_cosine():
    rng = np.random.default_rng(1)
    r2, r4 = rng.uniform(0, 2 * np.pi, 20_000), rng.random(20_000)
    assert stats.ks_2samp(random_cosines(rng, (20_000,)), np.where(r4 < 0.5, np.sin(r2), np.cos(r2))).pvalue > 0.01


def shuffled(rng, n):
    items = []
    for i, u in enumerate(rng.random(n)):
        j = int(u * (i + 1))
        items.append(i)
        items[i], items[j] = items[j], items[i]
    assert sorted(items) == list(range(n))
    return np.array(items)


def mtv_trials(was, sine_cosine, t, whole_population=False, shuffle=True):
    rng, (n, dim), p = was.rng, was.x.shape, was.progress
    cheb = sinu = 0.7
    for step in range(1, t):
        cheb, sinu = math.cos(step * math.acos(cheb)), 2.3 * sinu**2 * math.sin(math.pi * sinu)
    order, rows = shuffled(rng, n), shuffled(rng, n)
    x = was.x[order]
    strategies = [int(4 * u) for u in rng.random(n)[: n - sine_cosine]]
    mask = np.tril(np.ones((dim, dim)))[np.arange(n) % dim][rows]
    factors = rng.random(4)
    trials = []
    for i, strategy in enumerate(strategies):
        k = strategies.count(strategy)
        donors = list(range(n if k < 4 or whole_population else k))
        picks = []
        for _ in range(2):
            left = list(donors)
            picks += [x[left.pop(int(rng.random() * len(left)))] for _ in range(2)]
        a, b, c, d = picks
        r = factors[strategy]
        trial = [
            was.best + cheb * (a - b) + r * (c - d),
            a + r * (b - c),
            x[i] + sinu * (a - x[i]) + r * (c - d),
            x[i] + math.cos(p) * math.sin(r * p) * (a - b),
        ][strategy]
        row = list(mask[i])
        for j, u in enumerate(rng.random(dim if strategy < 2 else 0)):
            if row.pop(int(u * len(row)) if shuffle else 0):  # drawing without replacement shuffles the row
                trial[j] = x[i, j]
        trials.append(trial)
    trials = np.vstack([trials, sca_move(rng, x[n - sine_cosine :], was.best, 2 * (1 - p))])
    for i, j in np.ndindex(trials.shape):
        if trials[i, j] < LOWER:
            trials[i, j] = LOWER + rng.random() * (UPPER - LOWER) / 4
        elif trials[i, j] > UPPER:
            trials[i, j] = UPPER - rng.random() * (UPPER - LOWER) / 4
    return order, trials


@pytest.mark.parametrize("printed", [False, True])
def test_mtv_sca_producers_selection_and_winner_rule(printed):
    parameters = {"donors": "population", "shuffle_mask": False} if printed else {}
    run = Stepper(builtin("mtv_sca")(population=24, interval=3, **parameters), dim=5, budget=480)
    sine_cosine, shares, improved = 12, set(), np.zeros(24)
    for t in range(1, 13):
        was = run.before()
        (batch,) = run.step()
        order, trials = mtv_trials(was, sine_cosine, t, printed, not printed)
        assert_allclose(batch, trials, atol=1e-12)
        better = bowl(batch) < was.fitness[order]
        assert_array_equal(run.search.x[order], np.where(better[:, None], batch, was.x[order]))
        shares.add(sine_cosine)
        improved += better
        if t % 3 == 0:
            lead = improved[-sine_cosine:].mean() - improved[:-sine_cosine].mean()
            sine_cosine = sine_cosine if lead == 0 else 12 if lead > 0 else 6
            improved[:] = 0
    assert shares == {6, 12}


@pytest.mark.parametrize("weight", ["cauchy", "printed"])
def test_rdsca_spares_copies_and_weighs_the_move(weight):
    run = Stepper(builtin("rdsca")(population=4, weight=weight), budget=100)
    counter, halvings = 0.0, 0
    for _ in range(12):
        was = run.before()
        spared, moved = run.step()
        p, u = was.progress, was.rng.random(was.x.shape)
        for i, j in np.ndindex(u.shape):
            assert spared[i, j] == (was.best[j] if math.tan(math.pi * (u[i, j] - 0.5)) < 1 - p else was.x[i, j])
        best = min([was.best, *spared], key=bowl)
        angle, share = math.pi * (was.rng.random() - 0.5), counter / 100
        tangent = math.tan(angle * share) if weight == "printed" else math.tan(angle) * share
        w = (1 - p if p < 0.5 else 2 - 2 * p) ** (1 - tangent)
        assert_allclose(moved, sca_move(was.rng, was.x, best, w * 2 * (1 - p)).clip(LOWER, UPPER), atol=1e-12)
        halved = bowl(moved).min() < bowl(best)
        counter, halvings = (counter + 4) / (2 if halved else 1), halvings + halved
    assert halvings


def test_rdsca_can_keep_a_counter_and_a_weight_per_member():
    run = Stepper(builtin("rdsca")(population=4, counter="member"), budget=100)
    counters = np.zeros(4)
    for _ in range(12):
        was = run.before()
        spared, moved = run.step()
        p, best = was.progress, min([was.best, *spared], key=bowl)
        was.rng.random(was.x.shape)  # the spare's draws
        w = (1 - p if p < 0.5 else 2 - 2 * p) ** (1 - np.tan(np.pi * (was.rng.random(4) - 0.5)) * counters / 100)
        steps = sca_move(was.rng, was.x, best, 2 * (1 - p)) - was.x
        assert_allclose(moved, (was.x + w[:, None] * steps).clip(LOWER, UPPER), atol=1e-12)
        counters = np.where(bowl(moved) < was.fitness, counters / 2, counters + 1)
    assert len(set(counters)) > 1


def test_rdsca_as_printed_writes_one_coordinate_into_the_member():
    run = Stepper(builtin("rdsca")(population=8, spare="printed"), dim=5)
    was = run.before()
    spared, _ = run.step()
    changed = spared != was.x
    assert changed.sum(axis=1).max() == 1
    assert_array_equal(spared[changed], np.broadcast_to(was.best, spared.shape)[changed])


def test_msca_levy_moves_then_walks():
    run = Stepper(builtin("msca_levy")(population=6), budget=200)
    personal = list(run.search.x.copy())
    for _ in range(4):
        was = run.before()
        moved, walked = run.step()
        p, draws = was.progress, was.rng.random((6, 6)).T
        for i, (u2, u3, r4, *_) in enumerate(draws):
            r1, r2, r3, x = 2 * (1 - p), 2 * math.pi * u2, 2 * u3, was.x[i]
            step = math.cos(r2) * abs(r3 * was.best - x) if r4 >= 0.5 else math.sin(r2) * abs(was.best - r3 * x)
            assert_allclose(moved[i], (x + r1 * step).clip(LOWER, UPPER))
            personal[i] = min(personal[i], moved[i], key=bowl)
        best = min([was.best, *moved], key=bowl)
        phi, (above, below) = was.rng.uniform(-1, 1, (6, 3)), was.rng.standard_normal((2, 6, 3))
        flight = 0.6965745 * above / abs(below) ** (1 / 1.5)  # Mantegna's sigma for beta = 1.5
        for i, (*_, u5, u6, r7) in enumerate(draws):
            r5 = int(u5 * 6)
            r6 = (r5 + 1 + int(u6 * 5)) % 6
            v = (moved[r5] if r7 < 0.5 else personal[i]) + (best - moved[r6]) * phi[i] * (1 - p) * flight[i]
            assert_allclose(walked[i], v.clip(LOWER, UPPER), atol=1e-5)
            personal[i] = min(personal[i], walked[i], key=bowl)
            assert_array_equal(run.search.x[i], min(moved[i], walked[i], key=bowl))


def test_levy_steps_have_the_tail_of_the_stable_law():
    steps = levy(np.random.default_rng(1), (400_000,), 1.5)
    assert np.mean(abs(steps) > 10) == pytest.approx(2 * stats.levy_stable.sf(10, 1.5, 0), rel=0.1)


@pytest.mark.parametrize("acceptance", ["lenient", "printed"])
@pytest.mark.parametrize("update", ["immediate", "deferred"])
def test_msca_dp_perturbs_the_best_point(update, acceptance):
    run = Stepper(builtin("msca_dp")(population=6, c=0.5, update=update, acceptance=acceptance), budget=60)
    followed = False
    for _ in range(8):
        was = run.before()
        batches = run.step()
        assert len(batches) == (6 if update == "immediate" else 1)
        phase = (was.progress - 0.35) / 0.65
        r = 0.5 * (1 - np.sign(phase) * abs(phase) ** 0.5) ** 3
        (u, v), coins, best = was.rng.random((2, 6, 3)), was.rng.random(6), was.best
        for i, y in enumerate(np.vstack(batches)):
            # A quarter turn later, the sine of the equation is the cosine that is drawn.
            factor = r * (np.cos(2 * np.pi * u[i]) - np.sin(2 * np.pi * (v[i] + 0.25)))
            assert_allclose(y, [clip(value) for value in best + factor * was.x[i]], atol=1e-12)
            if update == "immediate" and bowl(y) < bowl(best):
                best, followed = y, followed or i < 5
            better, heads = bowl(y) < was.fitness[i], coins[i] < 0.5
            taken = (better or heads) if acceptance == "lenient" else (better and heads)
            assert_array_equal(run.search.x[i], y if taken else was.x[i])
    assert followed == (update == "immediate")


def test_msca_dp_can_redraw_the_coordinates_that_leave_the_box():
    run = Stepper(builtin("msca_dp")(population=6, update="deferred", repair="random"), budget=60)
    was = run.before()
    (trials,) = run.step()
    r = 0.5 * (1 - (was.progress - 0.35) / 0.65) ** 3
    (u, v), fresh = was.rng.random((2, 6, 3)), LOWER + (UPPER - LOWER) * was.rng.random((6, 3))
    free = was.best + r * (np.cos(2 * np.pi * u) - np.cos(2 * np.pi * v)) * was.x
    inside = (free >= LOWER) & (free <= UPPER)
    assert 0 < inside.mean() < 1
    assert_allclose(trials, np.where(inside, free, fresh), atol=1e-12)


def test_nsca_starts_from_the_better_of_each_point_and_its_opposite():
    drawn = Stepper(builtin("sca")(population=6)).search.x
    started = Stepper(builtin("nsca")(population=6)).search.x
    assert_allclose(started, [min(x, LOWER + UPPER - x, key=bowl) for x in drawn])


def test_nsca_roulette_move_and_opposition():
    run = Stepper(builtin("nsca")(population=6), budget=100, generations=5)
    was = run.before()
    moved, opposite = run.step()
    p, u, x = was.progress, was.rng.random((6, 3)), was.x.copy()
    for i, j in np.ndindex(x.shape):
        if u[i, j] < was.fitness[i] / math.sqrt(sum(f * f for f in was.fitness)):
            x[i, j] = was.best[j]
    assert_allclose(moved, sca_move(was.rng, x, was.best, 2 * (1 - p)).clip(LOWER, UPPER))
    jumps = was.rng.random(6) < 2 * p - p**2
    assert_allclose(opposite, LOWER + UPPER - moved[jumps])
    for i in range(6):
        candidates = [was.x[i], moved[i]] + [LOWER + UPPER - moved[i]] * int(jumps[i])
        assert_allclose(run.search.x[i], min(candidates, key=bowl))


def test_nsca_per_coordinate_changes_one_coordinate_per_batch():
    run = Stepper(builtin("nsca")(population=6, per_coordinate=True), budget=10**9)
    was = run.before()
    batches = run.step()
    assert len(batches) == 3
    assert (batches[0] != was.x).any(axis=0).tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("fitness", "expected"),
    [
        ([3, 4], [0.6, 0.8]),
        ([3e200, 4e200], [0.6, 0.8]),
        ([-5, -2, -1], [0, 0.6, 0.8]),
        ([3, math.inf, 4], [0.6, 1, 0.8]),
        ([0, 0], [0, 0]),
        ([-1e308, 1e308], [0, 1]),
    ],
)
def test_nsca_normalised_fitness(fitness, expected):
    assert_allclose(normalised_fitness(np.array(fitness, dtype=float)), expected)
