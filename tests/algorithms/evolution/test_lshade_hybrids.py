import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.differential_rules import binomial, cauchy_above_zero, lehmer, pbest_trials, repair, settings, trial_draws
from support.stepping import Stepper, bowl

from raysca.algorithms.evolution.lshade_cnepsin import LSHADECnEpSin
from raysca.algorithms.evolution.lshade_spacma import LSHADESPACMA
from raysca.core.errors import InputError


@pytest.mark.parametrize("growing", [False, True])
def test_cnepsin_takes_f_from_the_more_successful_wave(growing):
    stepper = Stepper(LSHADECnEpSin(population=20, rotation=0, learning_period=1), budget=400, generations=2)
    stepper.algorithm.successes[growing][0], stepper.algorithm.successes[not growing][0] = 1, 0
    was = stepper.before()
    (trials,) = stepper.step()
    size, history = len(was.x), was.algorithm.history
    slots, _, cr = settings(was.rng, size, history.f, history.cr)
    frequencies = np.array([cauchy_above_zero(was.rng.random(), was.algorithm.frequencies[slot]) for slot in slots])
    elapsed = math.log(20 / (20 - 16 * was.progress)) / math.log(5)
    f = 0.5 * (np.sin(2 * np.pi * frequencies * 3) * elapsed + 1) if growing else np.full(size, 0.5)
    was.rng.random()  # whether to rotate
    assert_allclose(trials, pbest_trials(was, 2, f, cr))
    gains = was.fitness - bowl(trials)
    assert stepper.algorithm.frequencies[history.slot] == pytest.approx(lehmer(frequencies, gains))
    assert stepper.algorithm.successes[growing][0] == (gains > 0).sum()


def test_cnepsin_counts_generations_as_its_authors_tabulate_them():
    stepper = Stepper(LSHADECnEpSin(rotation=0), dim=10, budget=100_000, generations=100)
    assert 100 / stepper.algorithm._share_of_generations(stepper.search) == pytest.approx(2163, rel=0.015)


def test_cnepsin_crosses_along_the_axes_of_the_best_members_neighbours():
    stepper = Stepper(LSHADECnEpSin(population=20, rotation=1), budget=400)
    stepper.search.evaluations = 300
    was = stepper.before()
    (trials,) = stepper.step()
    _, f, cr = settings(was.rng, 20, [0.5] * 5, [0.5] * 5)
    was.rng.random()
    mutants = pbest_trials(was, 2, f, np.ones(20))
    neighbours = sorted(was.x, key=lambda x: math.dist(x, was.best))[:10]
    axes = np.linalg.eigh(np.cov(neighbours, rowvar=False))[1]
    for i, draw in enumerate(trial_draws(was.rng, 20, 3)):
        trial = axes @ binomial(draw, was.x[i] @ axes, mutants[i] @ axes, cr[i])
        assert_allclose(trials[i], list(map(repair, trial, was.x[i])))


def test_spacma_draws_some_mutants_from_a_gaussian_and_rewards_the_better_source():
    stepper = Stepper(LSHADESPACMA(population=20, final_population=20), budget=400)
    was = stepper.before()
    (trials,) = stepper.step()
    _, _, cr = settings(was.rng, 20, [0.5] * 5, [0.5] * 5)
    f, by_de = was.rng.uniform(0.45, 0.55, 20), was.rng.random(20) <= 0.5
    mutants = pbest_trials(was, 2, f, np.ones(20))
    for i in np.flatnonzero(~by_de):  # the box is centred on 5, and 0.15 times as wide as the authors'
        mutants[i] = 5 + 0.15 * (was.algorithm.gaussian.mean + 0.5 * was.rng.standard_normal(3))
    for i, draw in enumerate(trial_draws(was.rng, 20, 3)):
        assert_allclose(trials[i], binomial(draw, was.x[i], mutants[i], cr[i]))
    gains = np.maximum(was.fitness - bowl(trials), 0)
    assert_allclose(stepper.algorithm.de_chance, [0.4 + 0.2 * gains[by_de].sum() / gains.sum(), 0.5, 0.5, 0.5, 0.5])


@pytest.mark.parametrize("sigma", [20.0, 0.01], ids=["short path", "long path"])
def test_spacma_adapts_its_gaussian_to_the_better_half(sigma):
    stepper = Stepper(LSHADESPACMA(population=10, final_population=10), budget=400, generations=1)
    g, s = stepper.algorithm.gaussian, stepper.search
    g.sigma, g.p_s, g.mean = sigma, np.full(3, 0.1), np.zeros(3)
    s.evaluations += 10
    was = stepper.before().algorithm.gaussian
    assert g.adapt(s)

    w = np.array([math.log(5.5 / rank) for rank in range(1, 6)])
    w /= w.sum()
    mu = 1 / (w @ w)
    c_s, c_c, c_1 = (mu + 2) / (mu + 8), (4 + mu / 3) / (7 + 2 * mu / 3), 2 / (4.3**2 + mu)
    c_mu = 2 * (mu - 2 + 1 / mu) / (25 + mu)
    y = (np.array(sorted(s.x, key=bowl)[:5]) - 5) / 0.15 / sigma
    variances, axes = np.linalg.eigh(was.cov)
    p_s = (1 - c_s) * was.p_s + math.sqrt(c_s * (2 - c_s) * mu) * axes @ np.diag(variances**-0.5) @ axes.T @ (w @ y)
    short = p_s @ p_s / (1 - (1 - c_s) ** 6) / 3 < 3
    assert short == (sigma == 20)
    p_c = (1 - c_c) * was.p_c + short * math.sqrt(c_c * (2 - c_c) * mu) * (w @ y)
    rank_one = np.outer(p_c, p_c) + (not short) * c_c * (2 - c_c) * was.cov
    rank_mu = sum(w[k] * np.outer(y[k], y[k]) for k in range(5))
    assert_allclose(g.mean, sigma * w @ y)
    assert_allclose(g.cov, (1 - c_1 - c_mu) * was.cov + c_1 * rank_one + c_mu * rank_mu)
    chi = math.sqrt(3) * (1 - 1 / 12 + 1 / 189)
    assert g.sigma == pytest.approx(sigma * math.exp(c_s / (1 + c_s) * (np.linalg.norm(p_s) / chi - 1)))


def test_spacma_goes_on_as_de_when_its_covariance_breaks_down():
    stepper = Stepper(LSHADESPACMA(population=10), budget=2000)
    stepper.algorithm.gaussian.cov[0, 0] = math.inf
    stepper.run.advance(stepper.problem.measure)
    assert stepper.algorithm.gaussian is None
    assert stepper.run.outcome().value < 1e-3


@pytest.mark.parametrize("kind", [LSHADECnEpSin, LSHADESPACMA])
def test_a_covariance_matrix_that_would_not_fit_is_refused(kind):
    with pytest.raises(InputError, match="20,000 dimensions"):
        kind(population=10).population_size(20_000)
