"""How often and how soon runs come close to a known optimum."""

from dataclasses import dataclass

import numpy as np

from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.statistics.curves import RunCurve
from raysca.analysis.statistics.summary import feasible_results
from raysca.core.arrays import Floats
from raysca.store.manifest import ProblemInfo

ABSOLUTE, RELATIVE = 1e-8, 1e-4  # best known values are seldom given to more digits than this allows
TARGETS = 51


@dataclass(frozen=True)
class Success:
    rate: float
    evaluations: float | None  # the mean of the successful runs; None without one, or without curves
    expected: float | None  # ERT: all evaluations spent before reaching the target, per success


def target(problem: ProblemInfo) -> float:
    """The largest error that counts as a success."""
    return problem.error_floor or max(ABSOLUTE, RELATIVE * abs(problem.optimum or 0))


def success(cell: CellResults, curves: list[RunCurve]) -> Success | None:
    """None where the optimum is unknown."""
    if cell.problem.optimum is None:
        return None
    goal = np.array([target(cell.problem)])
    rate = np.count_nonzero(feasible_results(cell.runs, cell.problem) <= goal) / len(cell.runs)
    hits = np.array([curve.reaches(goal)[0] for curve in curves])
    if not (reached := np.isfinite(hits)).any():
        return Success(rate, None, None)
    spent = np.minimum(hits, [curve.evaluations[-1] for curve in curves])
    return Success(rate, float(hits[reached].mean()), float(spent.sum() / reached.sum()))


def ladder(problem: ProblemInfo, curves: list[RunCurve]) -> Floats:
    """Errors evenly spaced on a log scale, from that of a typical first feasible point down to the target."""
    firsts = [curve.loss[np.isfinite(curve.loss).argmax()] for curve in curves if np.isfinite(curve.loss[-1])]
    start = max(float(np.median(firsts)) if firsts else 0.0, target(problem))
    return np.geomspace(start, target(problem), TARGETS)


def share_reached(curves: list[RunCurve], targets: Floats, counts: Floats) -> Floats:
    """The share of the pairs of a run and a target that is reached within each count of evaluations."""
    hits = np.sort(np.concatenate([curve.reaches(targets) for curve in curves]))
    return np.searchsorted(hits, counts, side="right") / len(hits)
