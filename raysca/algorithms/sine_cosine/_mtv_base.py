"""What MTV-SCA and its island form have in common: the parameters and the winner rule."""

from dataclasses import dataclass
from typing import ClassVar

from raysca.core.algorithm import Algorithm, parameter

MIN_DONORS = 4


@dataclass
class MTVSCABase(Algorithm):
    population: int | None = 100
    a: float = parameter(2.0, low=0)  # the amplitude r1 falls from a to 0
    interval: int = parameter(20, low=1)  # nIter: generations between decisions on the winner
    share: float = parameter(0.5, low=0, high=1)  # lambda: the sine-cosine producer's share while it wins
    chebyshev: float = parameter(0.7, low=-1, high=1)  # the first value of S1's chaotic map
    sinusoidal: float = parameter(0.7, low=0, high=1)  # the first value of S3's chaotic map
    shuffle_mask: bool = True  # within each row, as the authors' program does

    min_population: ClassVar[int] = MIN_DONORS


class WinnerRule:
    """The sine-cosine producer against the pool: whose trials improve more often gets the larger share."""

    def __init__(self) -> None:
        self.sine_cosine_wins = True
        self._reset()

    def sine_cosine_members(self, members: int, share: float) -> int:
        return int(members * share * (1 if self.sine_cosine_wins else 0.5))  # Eq. 5

    def count_sine_cosine(self, improved: int, tried: int) -> None:
        self._sine_cosine_improved += improved
        self._sine_cosine_tried += tried

    def count_pool(self, improved: int, tried: int) -> None:
        self._pool_improved += improved
        self._pool_tried += tried

    def decide(self) -> None:
        """Eq. 4. After a tie the winner stays."""
        # The two rates are cross-multiplied, since a side may have had no trials.
        lead = self._sine_cosine_improved * self._pool_tried - self._pool_improved * self._sine_cosine_tried
        if lead != 0:
            self.sine_cosine_wins = lead > 0
        self._reset()

    def _reset(self) -> None:
        self._sine_cosine_improved = self._sine_cosine_tried = 0
        self._pool_improved = self._pool_tried = 0
