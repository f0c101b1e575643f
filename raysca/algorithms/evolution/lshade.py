"""Tanabe and Fukunaga (2014), Improving the search performance of SHADE using linear population size reduction."""

from dataclasses import dataclass

from raysca.algorithms.evolution._lshade_base import MAX_ARCHIVE_RATE, MAX_MEMORY, LSHADEBase
from raysca.algorithms.operators.differential import Repair, current_to_pbest_bin
from raysca.core.algorithm import Steps, parameter
from raysca.core.search import Search


@dataclass
class LSHADE(LSHADEBase):
    """L-SHADE: success-history DE with a shrinking population (Tanabe and Fukunaga 2014)."""

    memory: int = parameter(6, low=1, high=MAX_MEMORY)
    archive_rate: float = parameter(2.6, low=0, high=MAX_ARCHIVE_RATE)
    repair: Repair = "midpoint"

    stream_key = "LShade"

    def generation(self, s: Search) -> Steps:
        _, f, cr = self.history.draw(s.rng, s.size)
        trials = current_to_pbest_bin(s, self.archive.x, self.p, f, cr, self.repair)
        fitness = yield trials
        gains = self.archive.select(s, trials, fitness, ties=True)
        self.update_history(f, cr, gains)
        self.shrink(s)
