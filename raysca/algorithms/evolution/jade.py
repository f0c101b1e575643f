"""Zhang and Sanderson (2009), JADE: adaptive differential evolution with optional external archive."""

from dataclasses import dataclass

from raysca.algorithms.evolution._lshade_base import MAX_ARCHIVE_RATE
from raysca.algorithms.operators.differential import current_to_pbest_bin
from raysca.algorithms.operators.success_history import Archive, SuccessHistory
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.search import Search


@dataclass
class JADE(Algorithm):
    """JADE: adaptive DE with an archive (Zhang and Sanderson 2009)."""

    population: int | None = 100
    p: float = parameter(0.05, low=0, high=1)  # x_pbest is drawn from this share of the best members
    c: float = parameter(0.1, low=0, high=1)  # the learning rate of the means of F and CR
    archive_rate: float = parameter(1.0, low=0, high=MAX_ARCHIVE_RATE)  # places in the archive per member

    min_population = 3
    stream_key = "Jade"

    def start(self, s: Search) -> Steps:
        self.means = SuccessHistory(1)
        self.archive = Archive(round(self.archive_rate * s.size), s.dim)
        s.fitness = yield s.x

    def generation(self, s: Search) -> Steps:
        _, f, cr = self.means.draw(s.rng, s.size)
        trials = current_to_pbest_bin(s, self.archive.x, self.p, f, cr)
        fitness = yield trials
        gains = self.archive.select(s, trials, fitness)
        succeeded = gains > 0
        f, cr = f[succeeded], cr[succeeded]
        if len(f):
            self.means.write(
                (1 - self.c) * self.means.f[0] + self.c * (f * f).sum() / f.sum(),
                (1 - self.c) * self.means.cr[0] + self.c * cr.sum() / len(cr),
            )
