"""Personal bests."""

import numpy as np

from raysca.core.arrays import Ints
from raysca.core.search import Search


class PersonalBests:
    """The best point that each member has visited."""

    def __init__(self, s: Search) -> None:
        self.x, self.fitness = s.x.copy(), s.fitness.copy()

    def update(self, s: Search) -> None:
        np.copyto(self.x, s.x, where=(s.fitness < self.fitness)[:, None])
        np.minimum(self.fitness, s.fitness, out=self.fitness)

    def restart(self, s: Search, members: Ints) -> None:
        """Forget the past of these members, as when migrants have replaced them."""
        self.x[members], self.fitness[members] = s.x[members], s.fitness[members]
