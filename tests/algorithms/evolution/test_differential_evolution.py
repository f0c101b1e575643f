import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.differential_rules import binomial, lehmer, pbest_trials, pick, repair, settings, trial_draws
from support.stepping import LOWER, UPPER, Stepper, bowl

from raysca.algorithms.contract import check_algorithm
from raysca.algorithms.evolution.de import DE
from raysca.algorithms.evolution.jade import JADE
from raysca.algorithms.evolution.jso import JSO
from raysca.algorithms.evolution.lshade import LSHADE
from raysca.algorithms.evolution.lsrtde import LSRTDE
from raysca.algorithms.operators.success_history import TERMINAL, Archive, SuccessHistory, lehmer_mean


def rows(points):
    return sorted(map(tuple, points))


def test_de_adds_a_scaled_difference_to_a_third_member():
    stepper = Stepper(DE(population=8, f=1.5, cr=0.6), dim=5)
    was = stepper.before()
    (trials,) = stepper.step()
    for i, draw in enumerate(trial_draws(was.rng, 8, 5)):
        r1 = pick(draw.u[0], range(8), i)
        r2 = pick(draw.u[1], range(8), i, r1)
        r3 = pick(draw.u[2], range(8), i, r1, r2)
        mutant = list(map(repair, was.x[r1] + 1.5 * (was.x[r2] - was.x[r3]), was.x[i]))
        assert_allclose(trials[i], binomial(draw, was.x[i], mutant, 0.6))
        assert_array_equal(stepper.search.x[i], min(trials[i], was.x[i], key=bowl))


def test_crossover_at_rate_zero_changes_one_coordinate_and_any_may_be_it():
    stepper = Stepper(DE(population=60, cr=0), dim=5, budget=200)
    was = stepper.before()
    changed = stepper.step()[0] != was.x
    assert (changed.sum(axis=1) == 1).all()
    assert changed.any(axis=0).all()


def test_jade_moves_its_means_towards_the_successes():
    stepper = Stepper(JADE(population=10, p=0.3), generations=3)
    was = stepper.before()
    (trials,) = stepper.step()
    means = was.algorithm.means
    _, f, cr = settings(was.rng, 10, means.f, means.cr)
    assert_allclose(trials, pbest_trials(was, 3, f, cr))
    won = bowl(trials) < was.fitness
    assert_allclose(stepper.algorithm.means.f, 0.9 * means.f + 0.1 * lehmer(f, won))
    assert_allclose(stepper.algorithm.means.cr, 0.9 * means.cr + 0.1 * cr[won].mean())


def test_lshade_remembers_weighted_means_archives_the_beaten_and_drops_the_worst():
    stepper = Stepper(LSHADE(population=30), budget=300, generations=2)
    was = stepper.before()
    (trials,) = stepper.step()
    history, size = was.algorithm.history, len(was.x)
    _, f, cr = settings(was.rng, size, history.f, history.cr)
    assert_allclose(trials, pbest_trials(was, 3, f, cr))

    gains = was.fitness - bowl(trials)
    assert_allclose(stepper.algorithm.history.f, [*history.f[:2], lehmer(f, gains), 0.5, 0.5, 0.5])
    assert_allclose(stepper.algorithm.history.cr, [*history.cr[:2], lehmer(cr, gains), 0.5, 0.5, 0.5])
    assert_array_equal(stepper.algorithm.archive.x, np.vstack([was.algorithm.archive.x, was.x[gains > 0]]))
    planned = round(30 - 26 * stepper.search.evaluations / 300)
    assert planned < size
    assert_array_equal(stepper.search.fitness, np.sort(np.minimum(was.fitness, bowl(trials)))[:planned])


@pytest.mark.parametrize(
    ("progress", "least_cr", "most_f", "weight"),
    [
        (0.1, 0.7, 0.7, 0.7),
        (0.22, 0.7, 0.7, 0.8),
        (0.3, 0.6, 0.7, 0.8),
        (0.45, 0.6, 0.7, 1.2),
        (0.55, 0, 0.7, 1.2),
        (0.7, 0, 1, 1.2),
    ],
)
def test_jso_limits_f_and_cr_in_stages(progress, least_cr, most_f, weight):
    stepper = Stepper(JSO(population=40, p=0.5), budget=1000)
    stepper.search.evaluations = round(1000 * progress)
    was = stepper.before()
    (trials,) = stepper.step()
    _, f, cr = settings(was.rng, 40, [0.3] * 4 + [0.9], [0.8] * 4 + [0.9])
    f, cr = np.minimum(f, most_f), np.maximum(cr, least_cr)
    leaders = math.floor(20 - 10 * progress + 0.5)
    assert_allclose(trials, pbest_trials(was, leaders, f, cr, weight, pbest_differs=progress < 0.5))
    gains, history = was.fitness - bowl(trials), stepper.algorithm.history
    assert_allclose([history.f[0], history.cr[0]], [(0.3 + lehmer(f, gains)) / 2, (0.8 + lehmer(cr, gains)) / 2])


@pytest.mark.parametrize("update", ["immediate", "deferred"])
@pytest.mark.parametrize("seed", range(5))
def test_lsrtde_takes_f_from_the_success_rate_and_replaces_the_oldest_trial_by_trial(update, seed):
    size, dim = 40, 4
    stepper = Stepper(LSRTDE(size, final_population=size, update=update), dim, budget=1000, generations=1, seed=seed)
    stepper.algorithm.success_rate, stepper.algorithm.mean_cr[:] = 0.2, [0.5, 0.6, 0.7, 0.8, 0.9]
    was = stepper.before()
    batches = stepper.step()
    assert len(batches) == 1 if update == "deferred" else 1 < len(batches) < size / 2
    trials = np.vstack(batches)

    u, normal = was.rng.random((5, size)), was.rng.standard_normal((2, size))
    draws, fresh = trial_draws(was.rng, size, dim), was.rng.uniform(LOWER, UPPER, (size, dim))
    top, order = was.algorithm.top, was.fitness.argsort()
    chances = np.cumsum(np.exp(-3 * np.arange(size) / size))
    members, oldest, winners, shares, gains = was.x.copy(), was.algorithm.oldest, [], [], []
    x = members if update == "immediate" else was.x
    for i, draw in enumerate(draws):
        parent = x[pick(u[0, i], range(size))].copy()
        pbest = pick(u[1, i], range(int(size * 0.7 * math.exp(-7 * 0.2))))
        r1, r2 = order[chances.searchsorted(u[4, i] * chances[-1])], pick(u[2, i], range(size), pbest)
        f, cr = 0.4 + 0.25 * math.tanh(5 * 0.2) + 0.02 * normal[0, i], pick(u[3, i], was.algorithm.mean_cr)
        trial = binomial(draw, parent, parent + f * (top[pbest] - parent + x[r1] - top[r2]), cr + 0.05 * normal[1, i])
        assert_allclose(trials[i], [v if LOWER <= v <= UPPER else fresh[i, j] for j, v in enumerate(trial)])
        if bowl(trials[i]) <= bowl(parent):
            members[(oldest + len(winners)) % size] = trials[i]
            winners.append(trials[i])
            shares.append(np.mean(binomial(draw, [0] * dim, [1] * dim, cr + 0.05 * normal[1, i])))
            gains.append(bowl(parent) - bowl(trials[i]))
    assert_array_equal(stepper.search.x, members)
    assert_array_equal(stepper.algorithm.top, sorted([*top, *winners], key=bowl)[:size])
    assert stepper.algorithm.success_rate == len(winners) / size
    assert stepper.algorithm.mean_cr[1] == pytest.approx((0.6 + lehmer(shares, gains)) / 2)


def test_lsrtde_keeps_the_contract_when_deferred():
    check_algorithm(LSRTDE(update="deferred"))


@pytest.mark.parametrize("kind", [LSHADE, JSO])
def test_the_random_repair_redraws_just_the_coordinates_that_would_go_halfway_to_a_bound(kind):
    usual, redrawing = (Stepper(kind(population=40, repair=repair)) for repair in ("midpoint", "random"))
    parents = usual.before().x
    (halfway,), (redrawn,) = usual.step(), redrawing.step()
    repaired = (halfway == (parents + LOWER) / 2) | (halfway == (parents + UPPER) / 2)
    assert repaired.any()
    assert_array_equal(halfway != redrawn, repaired)


def test_lsrtde_lets_a_migrant_lead():
    stepper = Stepper(LSRTDE(population=6))
    s = stepper.search
    s.x[5], s.fitness[5] = 3.0, 0.0
    stepper.algorithm.migrated(s, np.array([5]))
    assert_array_equal(stepper.algorithm.top[0], [3, 3, 3])


@pytest.mark.parametrize(("kind", "dim", "size"), [(LSHADE, 30, 540), (LSRTDE, 30, 600), (JSO, 10, 182), (JSO, 1, 25)])
def test_the_first_population_follows_the_dimension(kind, dim, size):
    assert kind().population_size(dim) == size
    assert kind(population=428).population_size(dim) == 428


@pytest.mark.parametrize("kind", [LSHADE, JSO, LSRTDE])
@pytest.mark.parametrize(("final", "reached"), [(4, 4), (9, 9), (50, 20)])
def test_the_population_ends_at_its_final_size_and_never_grows(kind, final, reached):
    stepper = Stepper(kind(population=20, final_population=final), budget=1000)
    stepper.run.advance(stepper.problem.measure)
    assert stepper.search.size == reached


def test_a_slot_whose_successes_had_no_crossover_gives_rate_zero():
    shade = Stepper(LSHADE(population=4, memory=1)).algorithm
    assert not shade.update_history(np.ones(2), np.ones(2), np.array([0, math.nan]))
    assert shade.update_history(np.ones(2), np.array([0, 0.7]), np.array([1.0, -1.0]))
    assert not shade.history.draw(np.random.default_rng(1), 50)[2].any()
    shade.update_history(np.ones(1), np.ones(1), np.ones(1), terminal_stays=True)
    assert shade.history.cr[0] == TERMINAL
    shade.update_history(np.ones(1), np.ones(1), np.ones(1))
    assert shade.history.cr[0] == 1


def test_f_is_distributed_as_if_drawn_again_until_positive():
    rng = np.random.default_rng(1)
    redrawn = 0.2 + 0.1 * rng.standard_cauchy(200_000)
    levels = [0.01, 0.1, 0.5, 0.9, 0.99]
    expected = np.quantile(np.minimum(redrawn[redrawn > 0], 1), levels)
    assert_allclose(np.quantile(SuccessHistory(1, f=0.2).draw(rng, 200_000)[1], levels), expected, atol=0.01)


@pytest.mark.parametrize(
    ("gains", "mean"), [([math.inf, 5, math.inf], 0.68), ([1e308, math.nan, 1e308], 0.68), ([-1, 5e-324, 0], 0.5)]
)
def test_extreme_gains_give_sound_means(gains, mean):
    assert lehmer_mean(np.array([0.2, 0.5, 0.8]), np.array(gains)) == pytest.approx(mean)


@pytest.mark.parametrize("capacity", [0, 2, 9])
@pytest.mark.parametrize("ties", [False, True])
def test_the_archive_holds_only_beaten_parents_up_to_its_capacity(capacity, ties):
    s, archive = Stepper(DE(population=5)).search, Archive(capacity, 3)
    parents = s.x.copy()
    archive.select(s, np.zeros((5, 3)), s.fitness + np.array([-1, -1, -1, 0, 1]), ties)
    assert (s.x == 0).all(axis=1).tolist() == [True, True, True, ties, False]
    assert len(archive.x) == min(capacity, 3)
    assert set(rows(archive.x)) <= set(rows(parents[:3]))
    archive.shrink(1)
    assert len(archive.x) == min(capacity, 1)
