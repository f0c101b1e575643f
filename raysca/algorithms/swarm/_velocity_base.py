"""What PSO and FOA share: velocities and personal bests."""

from dataclasses import dataclass

from raysca.algorithms.operators.personal_best import PersonalBests
from raysca.core.algorithm import Algorithm, Steps
from raysca.core.arrays import Floats, Ints
from raysca.core.search import Search


@dataclass
class VelocityBase(Algorithm):
    """Members that have a velocity and remember their best points."""

    def start_with_velocity(self, s: Search, velocity: Floats) -> Steps:
        s.fitness = yield s.x
        self.personal_best = PersonalBests(s)
        self.velocity = velocity

    def move(self, s: Search) -> Steps:
        s.x = s.clip(s.x + self.velocity)
        s.fitness = yield s.x
        self.personal_best.update(s)

    def migrated(self, s: Search, members: Ints) -> None:
        self.personal_best.restart(s, members)
        self.velocity[members] = 0
