"""Evaluates the best point of each user's problem again, which shows noise, hidden state and workers that collide."""

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from raysca.cluster.supervision import Supervision
from raysca.cluster.tasks import RunTasks, TaskFailed, TaskRounds
from raysca.core.global_generators import GlobalGenerators
from raysca.core.values import Values
from raysca.store.manifest import CellInfo, Recheck
from raysca.store.run_files import StoredRun
from raysca.study import tasks
from raysca.study.designs import best_run_of_each_cell, rank_of
from raysca.study.plan import Plan, PlannedCell

# Arithmetic may round otherwise for one point than for a batch.
_RELATIVE_ROUNDING = 1e-9
_ROUNDING_AT_START = 1e-12  # of a run's first value: near 0, a result is mostly what has cancelled
_VIOLATION_ROUNDING = 1e-9
_CAUSES = (
    "The objective may be noisy, depend on earlier calls, or share files between workers (scratch = True parts them)."
)


def recheck(
    plan: Plan, folder: Path, earlier: Sequence[Recheck], compute: Callable[[Iterable[RunTasks]], None]
) -> list[Recheck]:
    """A point that was among the `earlier` ones is not evaluated a third time."""
    found: list[Recheck] = []
    known = {(each.fingerprint, each.run): each for each in earlier}
    cells = {info.fingerprint: cell for cell, info in plan.distinct_cells()}

    def rounds(cell: PlannedCell, info: CellInfo, run: StoredRun) -> TaskRounds:
        supervision, generators = Supervision(cell.supervision.timeout), GlobalGenerators(run["seed"], "recheck")
        try:
            (values,) = yield [
                functools.partial(tasks.evaluate, cell.source, supervision, generators, np.array([run["x"]]))
            ]
            difference = _difference(run, values, cell.policy.tolerance)
        except TaskFailed as failure:
            difference = f"fails with {failure.cause}"
        where = f"Evaluated again, the best point of {info.problem} ({info.algorithm}, run {run['run']})"
        warning = f"{where} {difference}. {_CAUSES}" if difference else ""
        found.append(Recheck(info.problem, info.dim, info.fingerprint, run["run"], warning))

    waiting = []
    for source in plan.sources:
        problem = source.load()
        if not source.users_code or problem.noise:
            continue
        best = [pair for pair in best_run_of_each_cell(plan, folder, source) if math.isfinite(pair[1]["value"])]
        if best:
            info, run = min(best, key=lambda pair: rank_of(pair[1], problem))
            if same := known.get((info.fingerprint, run["run"])):
                found.append(same)
            else:
                waiting.append(RunTasks(rounds(cells[info.fingerprint], info, run), f"recheck of {source.name}"))
    if waiting:
        compute(waiting)
    return sorted(found, key=lambda each: (each.problem, each.dim))


def _difference(run: StoredRun, values: Values, tolerance: float) -> str:
    """Empty if there is none."""
    (value,), *constraints = values
    first = next(each for each in run["convergence"]["value"] if math.isfinite(each))
    if not math.isclose(value, run["value"], rel_tol=_RELATIVE_ROUNDING, abs_tol=_ROUNDING_AT_START * abs(first)):
        return f"gives {value:.10g}, not the stored {run['value']:.10g}"
    excesses = np.concatenate([[0.0], *(part[0] for part in constraints if part is not None)])
    violation = float(np.where(np.isfinite(excesses), excesses, np.inf).max())
    if run["feasible"] and violation <= tolerance:
        return ""
    if not math.isclose(violation, run["violation"], rel_tol=_RELATIVE_ROUNDING, abs_tol=_VIOLATION_ROUNDING):
        return f"violates its constraints by {violation:.4g}, not by the stored {run['violation']:.4g}"
    return ""
