"""How long a run lasts."""

import re
from dataclasses import dataclass

from raysca.core.errors import InputError
from raysca.core.limits import MAX_BUDGET, whole_number

DEFAULT_BUDGET = "10000D"
_WRITTEN = re.compile(r"\s*(\d[\d_]*\.?\d*(?:e\+?\d+)?)\s*(\*?\s*d)?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Budget:
    """Either evaluations, or generations after the first population."""

    evaluations: int | None = None
    iterations: int | None = None

    @classmethod
    def parse(cls, budget: float | str | None, iterations: int | None, dim: int) -> "Budget":
        """From the two settings, where `budget` may be `100000`, `1e5` or, per dimension, `10000D`."""
        if iterations is not None:
            if budget is not None:
                raise InputError("Give either budget or iterations, not both.")
            return cls(iterations=whole_number("iterations", iterations, 1, MAX_BUDGET))
        amount = DEFAULT_BUDGET if budget is None else budget
        if isinstance(amount, str):
            if not (written := _WRITTEN.fullmatch(amount)):
                raise InputError(f"budget must be a number of evaluations like 100000, 1e5 or 10000D, not {amount!r}.")
            amount = float(written[1].replace("_", "")) * (dim if written[2] else 1)
        return cls(evaluations=whole_number("budget", amount, 1, MAX_BUDGET))


def first_population_warning(algorithm: str, members: int, budget: Budget) -> str:
    """Empty unless the first population takes most of the budget."""
    if budget.evaluations is None or 2 * members <= budget.evaluations or algorithm == "random_search":
        return ""
    return (
        f"The first population of {algorithm} takes {min(members, budget.evaluations):,} of the "
        f"{budget.evaluations:,} evaluations, so it is little more than a random search."
    )
