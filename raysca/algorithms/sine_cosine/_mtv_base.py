"""What MTV-SCA and its island form have in common: the parameters and the winner rule."""

from dataclasses import dataclass
from typing import ClassVar

from raysca.core.algorithm import Algorithm, parameter

MIN_DONORS = 4


@dataclass
class MTVSCABase(Algorithm):
    population: int | None = 100
    a: float = parameter(2.0, low=0)
    interval: int = parameter(20, low=1)  # nIter
    share: float = parameter(0.5, low=0, high=1)  # lambda
    chebyshev: float = parameter(0.7, low=-1, high=1)
    sinusoidal: float = parameter(0.7, low=0, high=1)
    shuffle_mask: bool = True

    min_population: ClassVar[int] = MIN_DONORS


class WinnerRule:
    """The sine-cosine producer against the pool: whose trials improve more often gets the larger share."""

    def __init__(self) -> None:
        self.sine_cosine_wins = True
        self._improved, self._tried = [0, 0], [0, 0]

    def sine_cosine_members(self, members: int, share: float) -> int:
        return int(members * share * (1 if self.sine_cosine_wins else 0.5))  # Eq. 5

    def count(self, pool: bool, improved: int, tried: int) -> None:
        self._improved[pool] += improved
        self._tried[pool] += tried

    def decide(self) -> None:
        """Eq. 4. After a tie the winner stays."""
        lead = self._improved[0] * self._tried[1] - self._improved[1] * self._tried[0]
        if lead:
            self.sine_cosine_wins = lead > 0
        self._improved, self._tried = [0, 0], [0, 0]
