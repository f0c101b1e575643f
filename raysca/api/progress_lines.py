"""The lines that `minimize(progress=True)` prints."""

import sys
import time

from raysca.core.base_run import BaseRun
from raysca.core.budget import Budget

_SHORTEST_PAUSE = 2.0  # seconds; a long call prints ever more rarely


class ProgressLines:
    def __init__(self, active_run: BaseRun, budget: Budget) -> None:
        self._run, self._budget = active_run, budget
        self._began = time.monotonic()
        self._due = self._began

    def print_if_due(self) -> None:
        now = time.monotonic()
        if now >= self._due or self._run.done:
            self._due = now + max(_SHORTEST_PAUSE, (now - self._began) / 20)
            print(self._line(now - self._began), file=sys.stderr, flush=True)

    def _line(self, seconds: float) -> str:
        run, budget = self._run, self._budget
        if budget.evaluations:
            spent = f"{run.evaluations:,}/{budget.evaluations:,} evaluations"
        else:
            spent = f"{run.generations:,}/{budget.iterations:,} iterations"
        value, violation, feasible = run.best_so_far().latest()
        best = f"best {value:.10g}" if feasible else f"nothing feasible, least violation {violation:.3g}"
        return f"{spent}, {seconds:,.0f} s, {best}"
