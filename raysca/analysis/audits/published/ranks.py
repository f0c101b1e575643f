"""Whether a paper's ranking of its algorithms holds, as it ran them and at equal evaluations."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from raysca.analysis.audits.published.agreement import NOISY, NOT_COMPARABLE, Comparison, offset
from raysca.analysis.audits.published.papers import Paper
from raysca.analysis.reading.cells import column, to_quantity
from raysca.analysis.reading.results import Results
from raysca.analysis.statistics.curves import run_curves
from raysca.analysis.statistics.moments import mean_and_std
from raysca.analysis.statistics.summary import budgets_differ, feasible_runs
from raysca.analysis.statistics.ties import RankKey, midranks, rounding_of

MeanRanks = dict[str, float]  # by algorithm

ALIKE = 0.8  # the rank correlation from which two rankings count as the same


@dataclass(frozen=True)
class Rankings:
    paper: Paper
    group: str
    problems: int
    published: MeanRanks
    measured: MeanRanks
    equal: MeanRanks | None  # at equal evaluations, where the paper counted iterations and those differ
    evaluations: dict[str, float]  # the mean per run
    equal_evaluations: list[int]  # those at which `equal` was read

    @property
    def correlation(self) -> float | None:
        """Spearman's, between the two orders. None if one of them is all ties."""
        first, second = (
            midranks([RankKey(0.0, rank) for rank in ranks.values()]) for ranks in (self.published, self.measured)
        )
        return statistics.correlation(first.tolist(), second.tolist()) if first.std() and second.std() else None

    @property
    def outcome(self) -> str:
        own, correlation = self.paper.algorithm, self.correlation
        met = [self.published == self.measured or (correlation is not None and correlation >= ALIKE - 1e-12)]
        if own in self.published:
            met.append(place(self.published, own) == place(self.measured, own))
        if all(met):
            return "holds"
        return "holds in part" if any(met) else "does not hold"


def place(ranks: MeanRanks, algorithm: str) -> int:
    return 1 + sum(rank < ranks[algorithm] for rank in ranks.values())


def rankings(results: Results, comparisons: Sequence[Comparison], group: str) -> Rankings | None:
    """Of one paper, on the problems where all of the group's algorithms that were run can be compared."""
    paper = comparisons[0].row.paper
    # A paper's own algorithm is stored once, but is also ranked against the rivals of its other tables.
    usable = {
        (c.row.algorithm, c.row.problem, c.row.dim): c
        for c in comparisons
        if c.verdict != NOT_COMPARABLE and (c.row.group == group or c.row.algorithm == paper.algorithm)
    }
    problems = dict.fromkeys(key[1:] for key, c in usable.items() if c.row.group == group and c.row.problem != NOISY)
    algorithms = list(dict.fromkeys(key[0] for key in usable if key[1:] in problems))
    table = [
        [usable[algorithm, *problem] for algorithm in algorithms]
        for problem in problems
        if all((algorithm, *problem) in usable for algorithm in algorithms)
    ]
    if len(algorithms) < 2 or not table:
        return None

    def mean_ranks(rank_key: Callable[[Comparison, list[Comparison]], RankKey]) -> MeanRanks:
        ranks = [midranks([_as_printed(rank_key(c, line), line) for c in line]) for line in table]
        return dict(zip(algorithms, np.mean(ranks, axis=0).tolist(), strict=True))

    spent = np.array([[column(c.cell.runs, "evaluations").mean() for c in line] for line in table])
    unequal = any(budgets_differ(line.min(), line.max()) for line in spent)
    return Rankings(
        paper,
        group,
        len(table),
        mean_ranks(lambda c, _: RankKey(0.0, float(c.row.printed or 0))),
        mean_ranks(lambda c, _: _at_the_end(c)),
        mean_ranks(lambda c, line: _after(results, c, _fewest(line))) if unequal else None,
        dict(zip(algorithms, spent.mean(axis=0).tolist(), strict=True)),
        sorted({_fewest(line) for line in table}),
    )


def _as_printed(rank_key: RankKey, line: list[Comparison]) -> RankKey:
    """Rounded like the paper's figures, so that what it could not tell apart is a tie on both sides."""
    row, problem = line[0].row, line[0].cell.problem
    digits = max((len(c.row.printed.as_tuple().digits) for c in line if c.row.printed), default=1)
    value = np.array(float(f"{rank_key.amount:.{digits - 1}e}") + offset(row, problem))
    return RankKey(rank_key.infeasible, float(to_quantity(value, problem)), rounding_of(float(value)))


def _fewest(line: list[Comparison]) -> int:
    return min(int(column(c.cell.runs, "evaluations").min()) for c in line)


def _at_the_end(comparison: Comparison) -> RankKey:
    infeasible = 1 - feasible_runs(comparison.cell.runs).mean()
    return RankKey(infeasible, np.inf if comparison.measured is None else comparison.measured)


def _after(results: Results, comparison: Comparison, evaluations: int) -> RankKey:
    """From the convergence record, at its last checkpoint up to `evaluations`."""
    cell = comparison.cell
    curves = run_curves(results.rows("convergence", cell), cell.problem, cell.tolerance)
    losses = np.concatenate([curve.at(np.array([evaluations])) for curve in curves])
    feasible = losses[np.isfinite(losses)]
    mean = mean_and_std(feasible)[0] if len(feasible) else np.inf
    amount = mean + (cell.problem.optimum or 0.0) - offset(comparison.row, cell.problem)
    return RankKey(1 - len(feasible) / len(losses), amount)
