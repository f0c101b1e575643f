"""The best so far of a cell's runs, on a common grid of evaluations."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from raysca.analysis.reading.cells import column, sign, to_quantity
from raysca.analysis.statistics.moments import quantile
from raysca.core.arrays import Floats, Ints
from raysca.store.manifest import ProblemInfo

_MAX_POINTS = 200


@dataclass(frozen=True)
class RunCurve:
    """`loss` is the problem's quantity, negated where more is better, and infinite until the run is feasible."""

    evaluations: Ints
    loss: Floats

    def at(self, counts: Ints) -> Floats:
        """At the last checkpoint up to each count. A run that has ended keeps its final value."""
        return np.append(np.inf, self.loss)[np.searchsorted(self.evaluations, counts, side="right")]

    def reaches(self, targets: Floats) -> Floats:
        """The first checkpoint at or below each target, or infinity."""
        return np.append(self.evaluations, np.inf)[np.searchsorted(-np.minimum.accumulate(self.loss), -targets)]


@dataclass(frozen=True)
class Band:
    """The quartiles of a cell's runs, in the problem's quantity."""

    evaluations: Ints
    better: Floats
    median: Floats
    worse: Floats


def run_curves(convergence: pa.Table, problem: ProblemInfo, tolerance: float) -> list[RunCurve]:
    """From the rows of one cell, in the order of the run numbers."""
    if not convergence.num_rows:
        return []
    run, counts = column(convergence, "run"), column(convergence, "evaluations")
    loss = sign(problem) * to_quantity(column(convergence, "value"), problem)
    loss = np.where((column(convergence, "violation") <= tolerance) & np.isfinite(loss), loss, np.inf)
    order = np.lexsort((counts, run))
    return [RunCurve(counts[rows], loss[rows]) for rows in np.split(order, np.flatnonzero(np.diff(run[order])) + 1)]


def band(curves: list[RunCurve], problem: ProblemInfo) -> Band:
    grid = np.unique(np.concatenate([curve.evaluations for curve in curves]))
    if len(grid) > _MAX_POINTS:
        grid = max(curves, key=lambda curve: curve.evaluations[-1]).evaluations
    ordered = np.sort([curve.at(grid) for curve in curves], axis=0)
    return Band(grid, *(sign(problem) * quantile(ordered, share) for share in (0.25, 0.5, 0.75)))


def median_curve(convergence: pa.Table, problem: ProblemInfo, tolerance: float) -> tuple[Ints, Floats]:
    """Of one cell, in the problem's quantity. It is infinite until more than half of the runs are feasible."""
    if not (curves := run_curves(convergence, problem, tolerance)):
        return np.empty(0, np.int64), np.empty(0)
    middle = band(curves, problem)
    return middle.evaluations, middle.median


def mean_shares(shares: pa.Table, end: int) -> tuple[Ints, dict[str, Floats]]:
    """Each producer's share of the members, as the mean over a cell's runs. A share holds until the next one."""
    grid = np.linspace(0, end, _MAX_POINTS + 1).astype(np.int64)
    run, since, share = (column(shares, name) for name in ("run", "evaluations", "share"))
    producers = np.array(shares["producer"].to_pylist())
    means = {}
    for producer in dict.fromkeys(producers.tolist()):
        own = np.flatnonzero(producers == producer)
        runs = [own[run[own] == number] for number in np.unique(run[own])]
        held = [share[rows][(np.searchsorted(since[rows], grid, side="right") - 1).clip(0)] for rows in runs]
        means[producer] = np.mean(held, axis=0)
    return grid, means
