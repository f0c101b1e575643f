"""Measure how often the rule for published columns passes what it should, and what it should not.

raysca +experiment=nadimi2024 part=d10
raysca +experiment=nadimi2024 part=d10 seed=2 out=results/seed2
raysca +experiment=nadimi2024 part=d10 algorithms=mtv_sca budget=5000D seed=3 out=results/half
python scripts/calibrate_verdicts.py results/nadimi2024 results/seed2 --half results/half

Without folders it judges only the published columns against each other.
"""

import argparse
import functools
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm
from summarise_reproduction import table

import raysca
from raysca.analysis.audits.published.agreement import NOISY, errors_of, figure_of, weigh_errors, why_not_comparable
from raysca.analysis.audits.published.column_verdict import FEWEST_RUNS, REPRODUCED, UNDECIDED, judge_column
from raysca.analysis.audits.published.papers import PAPERS, PublishedCell, rows_of
from raysca.analysis.audits.published.reproduction import Column, reproductions
from raysca.analysis.reading.cells import column as values_of
from raysca.analysis.reading.results import Results
from raysca.analysis.reading.sources import read_sources
from raysca.analysis.statistics.summary import feasible_runs
from raysca.core.arrays import Floats
from raysca.core.errors import InputError
from raysca.store.manifest import ProblemInfo

Place = tuple[str, int]  # a problem and its dimension
Errors = dict[Place, Floats]
_RUNS_IF_UNSTATED = 30


@dataclass(frozen=True)
class Table:
    name: str
    columns: dict[str, list[PublishedCell]]  # by algorithm


def published_tables() -> dict[tuple[str, str], Table]:
    tables: dict[tuple[str, str], Table] = {}
    for paper in PAPERS:
        for row in rows_of(paper):
            if not why_not_comparable(row):
                found = tables.setdefault((paper.key, row.group), Table(f"{paper.key} {row.group}", defaultdict(list)))
                found.columns[row.algorithm].append(row)
    return tables


@functools.cache
def problem_info(name: str, dim: int) -> ProblemInfo:
    problem = raysca.problem(name, dim)
    return ProblemInfo(name, dim, problem.optimum, error_floor=problem.error_floor)


def verdict_on(errors: Errors, rows: Sequence[PublishedCell]) -> str:
    shared = [row for row in rows if (row.problem, row.dim) in errors]
    runs = min(len(errors[row.problem, row.dim]) for row in shared)
    evidence = []
    for row in shared:
        problem = problem_info(row.problem, row.dim)
        evidence.append(weigh_errors(errors[row.problem, row.dim], figure_of(row, problem, runs), row, problem))
    return judge_column(evidence, runs, max(row.runs or runs for row in rows), len(rows)).verdict


def as_published(row: PublishedCell, errors: Floats) -> PublishedCell:
    """The row as its paper would have printed it, had these been its runs."""
    figure = errors.min() if row.statistic == "best" else errors.mean()
    if row.quantity == "value":
        figure += problem_info(row.problem, row.dim).optimum or 0.0
    digits = max(len((row.printed or Decimal(0)).as_tuple().digits), 3)
    std = None if row.std is None else float(f"{errors.std(ddof=1):.2e}")
    return replace(row, printed=Decimal(f"{figure:.{digits - 1}e}"), std=std, runs=len(errors))


def runs_like(row: PublishedCell) -> Floats:
    """Log-normal errors with the row's mean and standard deviation."""
    figure = figure_of(row, problem_info(row.problem, row.dim), _RUNS_IF_UNSTATED)
    mean = max(max(figure.low, 0.0) + figure.high, 0.0) / 2
    normal = norm.ppf((np.arange(figure.runs) + 0.5) / figure.runs)

    def shaped(spread: float) -> Floats:
        sample = np.exp(spread * (normal - normal.max()))
        return sample / sample.mean()

    if not mean or not figure.std:
        return np.full(figure.runs, mean)
    widest = 30.0  # at which the worst run is nearly the whole sum
    variation = min(figure.std / mean, float(shaped(widest).std(ddof=1)))
    return mean * shaped(brentq(lambda spread: shaped(spread).std(ddof=1) - variation, 0.0, widest))


def measured_errors(results: Results, algorithm: str, rows: Sequence[PublishedCell]) -> Errors:
    errors = {}
    for row in rows:
        cell = results.cells.get((algorithm, row.problem, row.dim))
        if cell and row.problem != NOISY and feasible_runs(cell.runs).all():
            errors[row.problem, row.dim] = errors_of(values_of(cell.runs, "value"), cell.problem)
    return errors


def split_trials(errors: Errors, rows: Sequence[PublishedCell], own: int, other: int, trials: int) -> Counter[str]:
    """Some of an algorithm's runs against a column that is printed from others of them."""
    rng = np.random.default_rng(0)
    rows = [row for row in rows if (row.problem, row.dim) in errors]
    verdicts: Counter[str] = Counter()
    for _ in range(trials):
        shuffled = {place: rng.permutation(runs) for place, runs in errors.items()}
        printed = [as_published(row, shuffled[row.problem, row.dim][own : own + other]) for row in rows]
        verdicts[verdict_on({place: runs[:own] for place, runs in shuffled.items()}, printed)] += 1
    return verdicts


def shares(verdicts: Counter[str]) -> list[str]:
    failed = verdicts.total() - verdicts[REPRODUCED] - verdicts[UNDECIDED]
    return [f"{count / verdicts.total():.1%}" for count in (verdicts[REPRODUCED], verdicts[UNDECIDED], failed)]


def published_pairs(found: Table) -> dict[tuple[str, str], str]:
    """The verdict on each column as a reproduction of each other one."""
    runs = {name: {(row.problem, row.dim): runs_like(row) for row in rows} for name, rows in found.columns.items()}
    return {
        (one, other): verdict_on(runs[one], found.columns[other])
        for one, other in itertools.permutations(found.columns, 2)
        if any((row.problem, row.dim) in runs[one] for row in found.columns[other])
    }


def against_each_other() -> Iterator[str]:
    rows = []
    for found in published_tables().values():
        verdicts = published_pairs(found)
        passed = [f"{one} as {other}" for (one, other), verdict in verdicts.items() if verdict == REPRODUCED]
        cells = max(map(len, found.columns.values()))
        if verdicts:
            rows.append([found.name, cells, len(verdicts), *shares(Counter(verdicts.values())), ", ".join(passed)])
    yield "## One published column against another"
    yield table(["table", "cells", "pairs", REPRODUCED, UNDECIDED, "failed", "passed"], rows)


def measured_columns(results: Results) -> Iterator[tuple[Table, Column, Errors]]:
    tables = published_tables()
    for found in reproductions(results):
        for column in found.columns:
            published = tables.get((found.paper.key, column.group))
            if published and column.algorithm in published.columns:
                label = column.comparisons[0].cell.algorithm
                if errors := measured_errors(results, label, published.columns[column.algorithm]):
                    yield published, column, errors


def against_itself(results: Results, trials: int) -> Iterator[str]:
    outcomes: dict[tuple[str, int, int], dict[str, Counter[str]]] = defaultdict(dict)
    for published, column, errors in measured_columns(results):
        runs = min(map(len, errors.values()))
        half, third = runs // 2, runs // 3
        splits = [(half, half), (runs - third, third), (third + 1, runs - third - 1)]
        splits = [split for split in splits if min(split) >= FEWEST_RUNS]
        if splits:
            splits.append((FEWEST_RUNS - 1, half))
        for own, other in splits:
            verdicts = split_trials(errors, published.columns[column.algorithm], own, other, trials)
            outcomes[published.name, own, other][column.algorithm] = verdicts
    rows = []
    for (name, own, other), by_algorithm in outcomes.items():
        lowest = min(by_algorithm, key=lambda algorithm: by_algorithm[algorithm][REPRODUCED])
        overall = shares(sum(by_algorithm.values(), Counter[str]()))
        rows.append(
            [name, f"{own} : {other}", len(by_algorithm), *overall, f"{lowest} {shares(by_algorithm[lowest])[0]}"]
        )
    yield f"## An algorithm against its own runs on other seeds, {trials} trials each"
    yield table(["table", "runs", "algorithms", REPRODUCED, UNDECIDED, "failed", "least often reproduced"], rows)


def against_other_columns(results: Results) -> Iterator[str]:
    outcomes: dict[str, Counter[str]] = defaultdict(Counter)
    for published, column, errors in measured_columns(results):
        for algorithm, rows in published.columns.items():
            if algorithm != column.algorithm and any((row.problem, row.dim) in errors for row in rows):
                papers_runs = {place: runs[: rows[0].runs] for place, runs in errors.items()}
                outcomes[published.name][verdict_on(papers_runs, rows)] += 1
    yield "## Measured runs against the published columns of other algorithms"
    rows = [[name, verdicts.total(), *shares(verdicts)] for name, verdicts in outcomes.items()]
    yield table(["table", "pairs", REPRODUCED, UNDECIDED, "failed"], rows)


def at_half_budget(results: Results, halved: Results) -> Iterator[str]:
    rows = []
    for published, column, errors in measured_columns(results):
        cells = [row for row in published.columns[column.algorithm] if (row.problem, row.dim) in errors]
        if short := measured_errors(halved, column.algorithm, cells):
            own = [as_published(row, errors[row.problem, row.dim][: row.runs]) for row in cells]
            rows.append([published.name, column.algorithm, verdict_on(short, own), verdict_on(short, cells)])
    yield "## At half the budget"
    yield table(["table", "algorithm", "against its own runs at the whole budget", "against the paper"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=Path, metavar="DIR", help="studies that follow a paper's protocol")
    parser.add_argument("--half", type=Path, metavar="DIR", help="a study of the same cells at half the budget")
    parser.add_argument("--trials", type=int, default=100, help="random splits of each algorithm's runs")
    arguments = parser.parse_args()
    try:
        parts = [against_each_other()]
        if arguments.folders:
            results = read_sources(arguments.folders)
            parts += [against_other_columns(results), against_itself(results, arguments.trials)]
            if arguments.half:
                parts.append(at_half_budget(results, read_sources([arguments.half])))
        for paragraph in itertools.chain(*parts):
            print(paragraph, end="\n\n", flush=True)
    except InputError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
