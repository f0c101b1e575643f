"""What particles and falcons have in common."""

from dataclasses import dataclass

from raysca.algorithms.operators.memory import Memory
from raysca.core.algorithm import Algorithm, Steps
from raysca.core.arrays import Floats, Ints
from raysca.core.search import Search


@dataclass
class Flight(Algorithm):
    """Members that have a velocity and remember their best points."""

    def take_off(self, s: Search, velocity: Floats) -> Steps:
        s.fitness = yield s.x
        self.memory, self.velocity = Memory(s), velocity

    def fly(self, s: Search) -> Steps:
        s.x = s.clip(s.x + self.velocity)
        s.fitness = yield s.x
        self.memory.update(s)

    def migrated(self, s: Search, members: Ints) -> None:
        self.memory.restart(s, members)
        self.velocity[members] = 0
