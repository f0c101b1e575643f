"""Pure random search: every point is drawn uniformly from the box."""

from dataclasses import dataclass

from raysca.core.algorithm import Algorithm, Steps
from raysca.core.search import Search


@dataclass
class RandomSearch(Algorithm):
    """Uniform random search."""

    population: int | None = 100

    stream_key = "RandomSearch"

    def generation(self, s: Search) -> Steps:
        s.x = s.uniform(s.size)
        s.fitness = yield s.x
