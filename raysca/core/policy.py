"""Constraint policies: how an objective and its constraints become the one number that steers a search."""

import math
from dataclasses import dataclass

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.errors import unknown
from raysca.core.jit import inlined, kernel
from raysca.core.limits import real_number

POLICIES = ("feasibility", "death", "static", "multiplicative")
_FEASIBILITY, _DEATH, _STATIC, _MULTIPLICATIVE = range(len(POLICIES))
# Shang et al. (2022) state no coefficient; Shahrouzi and Taghavi (2024) use 1000.
_COEFFICIENTS = {"static": 1e6, "multiplicative": 1e3}
_NONE = np.empty((0, 0))
_FEASIBLE_CEILING = 1e100
_INFEASIBLE_SCALE = 1e142


@dataclass(frozen=True)
class Policy:
    """A point is feasible if no constraint exceeds `tolerance`. `coefficient` weighs the two penalties."""

    policy: str = "feasibility"
    tolerance: float = 0.0
    coefficient: float | None = None

    def __post_init__(self) -> None:
        if self.policy not in POLICIES:
            raise unknown("constraint policy", self.policy, POLICIES)
        if self.coefficient is not None:
            object.__setattr__(self, "coefficient", real_number("constraints.coefficient", self.coefficient, 0))
        object.__setattr__(self, "tolerance", real_number("constraints.tolerance", self.tolerance, 0))

    @property
    def penalty_coefficient(self) -> float | None:
        """The one in force; None for a policy that has no penalty."""
        if self.policy not in _COEFFICIENTS:
            return None
        return _COEFFICIENTS[self.policy] if self.coefficient is None else self.coefficient

    def apply(self, f: Floats, g: Floats | None, h: Floats | None) -> tuple[Floats, Floats, Floats]:
        """Per point: the fitness for the algorithm, the merit that decides what is reported, the worst violation."""
        coefficient = self.penalty_coefficient or 0.0
        g = _NONE if g is None else g
        h = _NONE if h is None else h
        out = np.empty((3, len(f)))
        _apply_policy(f, g, h, POLICIES.index(self.policy), self.tolerance, coefficient, out)
        return out[0], out[1], out[2]


def infeasible_fitness(violation: Floats) -> Floats:
    """What the feasibility policy gives to points with these violations."""
    return _INFEASIBLE_SCALE * np.sqrt(np.sqrt(np.sqrt(violation)))


@inlined
def _feasible_first(f: float, violation: float, feasible: bool) -> float:
    """Deb's (2000) rules as one number, so that values kept from earlier generations stay comparable."""
    if not feasible:  # the eighth root of any positive double is above 1e-41
        return _INFEASIBLE_SCALE * math.sqrt(math.sqrt(math.sqrt(violation)))
    if f > _FEASIBLE_CEILING:
        return _FEASIBLE_CEILING * math.log10(f) / 100
    return f


@inlined
def _excess(value: float) -> float:
    return max(value, 0.0) if math.isfinite(value) else math.inf


@kernel
def _apply_policy(
    f: Floats, g: Floats, h: Floats, policy: int, tolerance: float, coefficient: float, out: Floats
) -> None:
    fitness, merit, violation = out[0], out[1], out[2]
    for i in range(len(f)):
        worst = total = squares = 0.0
        for j in range(g.shape[1]):
            excess = _excess(g[i, j])
            worst, total, squares = max(worst, excess), total + excess, squares + excess * excess
        for j in range(h.shape[1]):  # Shang et al. leave equalities unsquared
            excess = _excess(h[i, j])
            worst, total, squares = max(worst, excess), total + excess, squares + excess
        feasible = worst <= tolerance
        if policy == _FEASIBILITY:
            steered = _feasible_first(f[i], total, feasible)
        elif feasible:
            steered = f[i]
        elif policy == _DEATH:
            steered = math.inf
        elif policy == _STATIC:
            steered = f[i] + coefficient * squares
        else:  # f (1 + k total) where f > 0; that form would reward violation below 0, and ignore it at 0
            steered = f[i] + (abs(f[i]) if f[i] != 0 else 1.0) * coefficient * total
        defined = math.isfinite(f[i])
        fitness[i] = steered if defined and math.isfinite(steered) else math.inf
        merit[i] = _feasible_first(f[i], worst, feasible) if defined else math.inf
        violation[i] = worst
