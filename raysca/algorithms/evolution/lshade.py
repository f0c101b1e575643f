"""Tanabe and Fukunaga (2014), Improving the search performance of SHADE using linear population size reduction."""

from dataclasses import dataclass

from raysca.algorithms.evolution._lshade_base import MAX_ARCHIVE_RATE, MAX_MEMORY, LSHADEBase
from raysca.algorithms.operators.differential import Repair, current_to_pbest_bin
from raysca.core.algorithm import Steps, parameter
from raysca.core.search import Search


@dataclass
class LSHADE(LSHADEBase):
    """L-SHADE: success-history DE with a shrinking population (Tanabe and Fukunaga 2014)."""

    memory: int = parameter(6, 1, MAX_MEMORY)
    archive_rate: float = parameter(2.6, 0, MAX_ARCHIVE_RATE)
    repair: Repair = "midpoint"

    stream_key = "LShade"

    def generation(self, s: Search) -> Steps:
        _, f, cr = self.history.draw(s.rng, s.size)
        trials = current_to_pbest_bin(s, self.archive.x, self.p, f, cr, self.repair)
        gains = self.archive.select(s, trials, (yield trials), ties=True)
        self.update_history(f, cr, gains)
        self.shrink(s)
