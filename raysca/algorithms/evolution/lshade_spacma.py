"""Mohamed, Hadi, Fattouh and Jambi (2017), LSHADE with semi-parameter adaptation hybrid with CMA-ES for solving
CEC 2017 benchmark problems.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from raysca.algorithms.evolution._lshade_base import LSHADEBase
from raysca.algorithms.operators.covariance import check_covariance_size
from raysca.algorithms.operators.differential import crossover_mask, current_to_pbest_bin, repaired
from raysca.core.algorithm import Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.search import Search

_HALF_WIDTH = 100  # the authors' first mean and step size presume the box of the CEC suites
_MAX_GAIN = 1e300  # so that sums are finite


@dataclass
class LSHADESPACMA(LSHADEBase):
    """LSHADE-SPACMA: L-SHADE that draws some mutants as CMA-ES does (Mohamed et al. 2017)."""

    # How much of a slot's chance of a DE mutant outlasts an update.
    learning_rate: float = parameter(0.8, low=0, high=1)

    stream_key = "LShadeSpacma"

    def population_size(self, dim: int) -> int:
        check_covariance_size(1, dim)
        return super().population_size(dim)

    def start(self, s: Search) -> Steps:
        self.de_chance = np.full(self.memory, 0.5)
        self.gaussian: _CMADistribution | None = _CMADistribution(s)
        yield from super().start(s)

    def generation(self, s: Search) -> Steps:
        slots, f, cr = self.history.draw(s.rng, s.size)
        if s.progress <= 0.5:
            f = 0.45 + 0.1 * s.rng.random(s.size)
        if self.gaussian is None:
            trials = current_to_pbest_bin(s, self.archive.x, self.p, f, cr)
        else:
            by_de = s.rng.random(s.size) <= self.de_chance[slots]
            mutants = current_to_pbest_bin(s, self.archive.x, self.p, f, np.ones(s.size))
            (others,) = (~by_de).nonzero()
            mutants[others] = self.gaussian.sample(s.rng, len(others))
            trials = np.where(crossover_mask(s, cr), repaired(s, mutants), s.x)
        fitness = yield trials
        gains = self.archive.select(s, trials, fitness)

        slot = self.history.slot
        succeeded = self.update_history(f, cr, gains, terminal_stays=True)
        if succeeded and self.gaussian:
            won = np.minimum(np.fmax(gains, 0), _MAX_GAIN)
            de_share = won[by_de].sum() / won.sum()
            chance = self.learning_rate * self.de_chance[slot] + (1 - self.learning_rate) * de_share
            self.de_chance[slot] = min(max(chance, 0.2), 0.8)
        self.shrink(s)
        if self.gaussian and not self.gaussian.adapt(s):
            self.gaussian = None  # as in the authors' program, the rest of the run is DE alone


class _CMADistribution:
    """The distribution of CMA-ES, learnt from the better half of the members, in Hansen's symbols."""

    def __init__(self, s: Search) -> None:
        n = s.dim
        _, mu_eff = _weights(s.size)
        # It works in coordinates in which the box is [-100, 100].
        self.centre = (s.lower + s.upper) / 2
        self.unit = (s.upper - s.lower) / (2 * _HALF_WIDTH)
        self.divisor = np.where(self.unit > 0, self.unit, 1)  # a fixed variable has no width
        self.mean = s.rng.random(n)
        self.sigma = 0.5
        self.c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)
        self.c_s = (mu_eff + 2) / (n + mu_eff + 5)
        self.c_1 = 2 / ((n + 1.3) ** 2 + mu_eff)
        self.c_mu = min(1 - self.c_1, 2 * (mu_eff - 2 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff))
        self.damping = 1 + 2 * max(0, math.sqrt((mu_eff - 1) / (n + 1)) - 1) + self.c_s
        self.chi = math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n))
        self.p_c, self.p_s = np.zeros(n), np.zeros(n)
        self.cov = np.eye(n)
        self.axes, self.lengths = np.eye(n), np.ones(n)  # B and D
        self.decomposed_at = 0

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        steps = (rng.standard_normal((count, len(self.mean))) * (self.sigma * self.lengths)) @ self.axes.T
        return self.centre + self.unit * (self.mean + steps)

    def adapt(self, s: Search) -> bool:
        """Returns False once the covariance matrix has broken down."""
        n, c_c, c_s, c_1, c_mu = s.dim, self.c_c, self.c_s, self.c_1, self.c_mu
        weights, mu_eff = _weights(s.size)
        order = s.fitness.argsort(kind="stable")
        better = (s.x.take(order[: len(weights)], axis=0) - self.centre) / self.divisor
        y = (better - self.mean) / self.sigma
        mean = weights @ better
        step = (mean - self.mean) / self.sigma
        self.mean = mean

        whitened = self.axes @ (step @ self.axes / self.lengths)
        self.p_s = (1 - c_s) * self.p_s + math.sqrt(c_s * (2 - c_s) * mu_eff) * whitened
        squared_length = self.p_s @ self.p_s
        path_is_short = squared_length / (1 - (1 - c_s) ** (2 * s.evaluations / s.size)) / n < 2 + 4 / (n + 1)
        h_sigma = 1.0 if path_is_short else 0.0
        self.p_c = (1 - c_c) * self.p_c + h_sigma * math.sqrt(c_c * (2 - c_c) * mu_eff) * step
        kept = 1 - c_1 - c_mu + c_1 * (1 - h_sigma) * c_c * (2 - c_c)
        self.cov = kept * self.cov + c_1 * self.p_c[:, None] * self.p_c + (y.T * (c_mu * weights)) @ y
        self.sigma *= np.exp(c_s / self.damping * (math.sqrt(squared_length) / self.chi - 1))

        if s.evaluations - self.decomposed_at > s.size / (c_1 + c_mu) / n / 10:
            self.decomposed_at = s.evaluations
            if not np.isfinite(self.cov).all():
                return False
            variances, self.axes = np.linalg.eigh(self.cov)
            self.lengths = np.sqrt(variances)
            return bool(variances[0] > 0)
        return True


@functools.lru_cache(maxsize=16)
def _weights(size: int) -> tuple[Floats, float]:
    """The weights of the better half, and mu_eff."""
    weights = math.log((size + 1) / 2) - np.log(np.arange(1, size // 2 + 1))
    weights /= weights.sum()
    return weights, float(1 / np.square(weights).sum())
