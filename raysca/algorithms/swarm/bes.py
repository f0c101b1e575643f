"""Alsattar, Zaidan and Zaidan (2020), Novel meta-heuristic bald eagle search optimisation algorithm."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from raysca.algorithms.operators.greedy_selection import Update, greedy_selection, setting_for_batches
from raysca.core.algorithm import Algorithm, Steps, parameter
from raysca.core.arrays import Floats
from raysca.core.search import Search


@dataclass
class BES(Algorithm):
    """Bald eagle search (Alsattar et al. 2020).

    The authors' program shuffles the members before every trial of the last two stages, so these draw their members
    with replacement.
    """

    population: int | None = 100
    alpha: float = parameter(2.0, low=0)  # scales the step of the select stage
    a: float = parameter(10.0, low=0.1, high=50)  # scales the angles of the spirals
    r: float = parameter(1.5, low=0, high=50)  # the most that is added to the search spiral's radius
    update: Update = "immediate"

    min_population: ClassVar[int] = 2
    stream_key = "BaldEagleSearch"

    def generation(self, s: Search) -> Steps:
        yield from self._select(s)
        yield from self._search(s)
        yield from self._swoop(s)

    def one_point_batches(self) -> str | None:
        return setting_for_batches(self.update)

    def _select(self, s: Search) -> Steps:
        step = self.alpha * s.rng.random(s.x.shape) * (s.x.mean(axis=0) - s.x)
        return greedy_selection(s, lambda rows: s.best.x + step[rows], self.update)

    def _search(self, s: Search) -> Steps:
        mean = s.x.mean(axis=0)
        u = s.rng.random((4, s.size))
        theta = self.a * np.pi * u[0]
        radius = theta + self.r * u[1]
        # The search stage makes one trial fewer than there are members.
        x, y = _scaled(radius * np.sin(theta))[:-1], _scaled(radius * np.cos(theta))[:-1]
        members = (u[2, :-1] * s.size).astype(np.int64)
        partners = (members + 1 + (u[3, :-1] * (s.size - 1)).astype(np.int64)) % s.size

        def propose(rows: slice) -> Floats:
            eagle, other = s.x.take(members[rows], axis=0), s.x.take(partners[rows], axis=0)
            return eagle + y[rows] * (eagle - other) + x[rows] * (eagle - mean)

        return greedy_selection(s, propose, self.update, members, partners)

    def _swoop(self, s: Search) -> Steps:
        mean = s.x.mean(axis=0)
        u = s.rng.random((2, s.size))
        share = s.rng.random(s.x.shape)
        theta = self.a * np.pi * np.exp(u[0])
        x, y = _scaled(theta * np.sinh(theta)), _scaled(theta * np.cosh(theta))
        members = (u[1] * s.size).astype(np.int64)

        def propose(rows: slice) -> Floats:
            eagle = s.x.take(members[rows], axis=0)
            return share[rows] * s.best.x + x[rows] * (eagle - 2 * mean) + y[rows] * (eagle - 2 * s.best.x)

        return greedy_selection(s, propose, self.update, members)


def _scaled(values: Floats) -> Floats:
    """A column whose largest magnitude is 1."""
    return values[:, None] / np.abs(values).max()
