"""Whether measured runs agree with a published cell. docs/published.md gives the rules in words."""

import functools
import math
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from raysca.analysis.audits.published.papers import Paper, PublishedCell, rows_of
from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.reading.cells import column
from raysca.analysis.statistics.moments import mean_and_std
from raysca.analysis.statistics.summary import feasible_runs
from raysca.analysis.statistics.wilcoxon import ALPHA
from raysca.core.arrays import Floats
from raysca.core.seeds import stream

AGREES, BETTER, WORSE, NOT_COMPARABLE = VERDICTS = ("agrees", "better", "worse", "not comparable")
NOISY, VAULT, TOWER = "classical/f7", "truss/vault384", "truss/tower582"

_SOLVED = 1e-8  # an error on a benchmark function
_SOLVED_DESIGN = 1e-6  # as a share of the best known value
_SHARE, _FACTOR = 0.1, 10.0


@dataclass(frozen=True)
class Comparison:
    """`measured` and `std` are in the row's quantity and cover the feasible runs."""

    row: PublishedCell
    cell: CellResults
    measured: float | None
    std: float | None
    verdict: str
    reason: str
    ratio: float | None = None  # of the measured error to the published one


def offset(row: PublishedCell, cell: CellResults) -> float:
    """What turns an objective value into the row's quantity."""
    return (cell.problem.optimum or 0.0) if row.quantity == "error" else 0.0


def compare(row: PublishedCell, cell: CellResults) -> Comparison:
    feasible = feasible_runs(cell.runs)
    values = _with_fresh_noise(row, cell) if row.problem == NOISY else column(cell.runs, "value")
    if row.statistic == "best":  # more runs than the paper's would be more chances
        values, feasible = values[: row.runs], feasible[: row.runs]
    sample = values[feasible] - offset(row, cell)
    if row.quantity == "error":
        sample = np.where(np.abs(sample) < cell.problem.error_floor, 0.0, sample)
    measured, std = None, None
    if len(sample):
        measured, std = (float(sample.min()), None) if row.statistic == "best" else mean_and_std(sample)
    outcome = functools.partial(Comparison, row, cell, measured, std)

    if row.problem == TOWER:
        return outcome(NOT_COMPARABLE, "the tower is a stand-in with another geometry")
    if row.printed is None:
        return outcome(NOT_COMPARABLE, "no published figure")
    if measured is None:
        return outcome(WORSE, "no feasible run")
    if row.statistic == "mean" and 2 * len(sample) < len(values):
        return outcome(WORSE, f"only {len(sample)} of {len(values)} runs are feasible")

    published = nearest_unrounded(row.printed, measured)
    errors = None if cell.problem.optimum is None else _Errors.of(row, cell, published, measured)
    agrees, reason = _judge(row, cell, published, measured, std, len(sample), errors)
    verdict = AGREES if agrees else BETTER if measured < published else WORSE
    if verdict == WORSE and row.statistic == "best" and len(values) < (row.runs or 0):
        return outcome(NOT_COMPARABLE, f"the best of {len(values)} runs against the best of {row.runs}")
    if row.problem == NOISY:
        reason += ", with fresh noise"
    if infeasible := len(values) - len(sample):
        reason += f"; {infeasible} of {len(values)} runs are infeasible and left out"
    return outcome(verdict, reason, errors.ratio if errors else None)


def nearest_unrounded(printed: Decimal, measured: float) -> float:
    """Of the numbers that would be printed like this, the nearest to the measured one. A printed 0 is exact."""
    half = 0.5 * 10.0 ** int(printed.as_tuple().exponent) if printed else 0.0
    return min(max(measured, float(printed) - half), float(printed) + half)


@dataclass(frozen=True)
class _Errors:
    published: float
    measured: float
    floor: float

    @classmethod
    def of(cls, row: PublishedCell, cell: CellResults, published: float, measured: float) -> "_Errors":
        optimum = cell.problem.optimum or 0.0
        zero = optimum - offset(row, cell)
        return cls(published - zero, measured - zero, _SOLVED_DESIGN * abs(optimum) if row.constrained else _SOLVED)

    @property
    def both_solved(self) -> bool:
        return max(self.published, self.measured) < self.floor

    @property
    def ratio(self) -> float:
        return max(self.measured, self.floor) / max(self.published, self.floor)


def _judge(
    row: PublishedCell,
    cell: CellResults,
    published: float,
    measured: float,
    std: float | None,
    runs: int,
    errors: _Errors | None,
) -> tuple[bool, str]:
    if published == measured:
        return True, "equal to the printed digits"
    if errors and errors.both_solved:
        return True, "both at the optimum"
    if row.problem == VAULT:
        close, reason = _within_share("means", published, measured)
        return close, f"{reason}; only rough, since the vault is a reconstruction"
    if errors is None or (row.suite == "classical" and cell.problem.optimum):
        return _within_share("means", published, measured)
    if row.suite == "classical":
        return _within_factor("means", published, measured)
    if row.statistic == "best":
        return _within_factor("best errors", 1.0, errors.ratio)
    close, reason = _within_share("mean errors", errors.published, errors.measured)
    if close or (p := welch(measured - published, std, runs, row.std, row.runs or 1)) is None:
        return close, reason
    assumed = "" if None not in (std, row.std) else ", with one std for both"
    same = p >= ALPHA / _column_sizes(row.paper)[row.group, row.algorithm]
    return same, f"Welch p = {p:.2g}{assumed}"


def _within_share(what: str, published: float, measured: float) -> tuple[bool, str]:
    close = abs(measured - published) <= _SHARE * abs(published)
    return close, f"{what} {'within' if close else 'differ by more than'} {_SHARE:.0%}"


def _within_factor(what: str, published: float, measured: float) -> tuple[bool, str]:
    close = published / _FACTOR <= measured <= published * _FACTOR
    return close, f"{what} {'within' if close else 'differ by more than'} a factor of {_FACTOR:g}"


def welch(difference: float, std: float | None, runs: int, other_std: float | None, other_runs: int) -> float | None:
    """The two-sided p. A side without a std borrows the other's, and its degrees of freedom. None with neither."""
    from scipy.special import stdtr

    if std is not None and other_std is not None:
        if not (scale := max(std, other_std)):
            return float(not difference)
        own, other = (std / scale) ** 2 / runs, (other_std / scale) ** 2 / other_runs
        freedom = (own + other) ** 2 / (own**2 / (runs - 1) + other**2 / (other_runs - 1))
    else:
        known, freedom = (std, runs - 1) if other_std is None else (other_std, other_runs - 1)
        if not known:
            return None
        scale, own, other = known, 1 / runs, 1 / other_runs
    return float(2 * stdtr(freedom, -abs(difference) / scale / math.sqrt(own + other)))


@functools.cache
def _column_sizes(paper: Paper) -> Counter[tuple[str, str]]:
    """The published column, not the cells that were run: a cell's verdict does not depend on the rest of a study."""
    return Counter((row.group, row.algorithm) for row in rows_of(paper) if row.printed is not None)


def _with_fresh_noise(row: PublishedCell, cell: CellResults) -> Floats:
    """The stored value is the luckiest of many noisy ones. The papers appear to evaluate the final point again."""
    from raysca.problems.catalogue import problem

    function = problem(row.problem, row.dim)
    assert function.noise is not None
    noise = [function.noise(stream(seed, "fresh noise", row.algorithm), 1) for seed in cell.runs["seed"].to_pylist()]
    return function.evaluate(cell.runs["x"].to_pylist())[0] + np.concatenate(noise)
