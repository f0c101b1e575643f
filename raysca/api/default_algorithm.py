"""The algorithm for those who name none. `scripts/benchmarks/small_budgets.py` has the measurements behind it."""

import math
from typing import Any

from raysca.algorithms.registry import builtin
from raysca.core.budget import Budget

FOR_LARGE_BUDGETS = "jso"  # first in +experiment=leaderboard
_TINY, _SMALL = 50, 1000  # evaluations per variable
_SWARM, _FEWEST_MEMBERS = 10, 12


def default_algorithm(budget: Budget, dim: int) -> tuple[str, dict[str, Any]]:
    """Its name and its parameters."""
    if budget.evaluations is None or budget.evaluations > _SMALL * dim:
        return FOR_LARGE_BUDGETS, {}
    if budget.evaluations < _TINY * dim:
        return "pso", {"population": _SWARM}
    members = max(round(math.sqrt(budget.evaluations) / 2), _FEWEST_MEMBERS)
    return FOR_LARGE_BUDGETS, {"population": min(members, builtin(FOR_LARGE_BUDGETS)().population_size(dim))}
