"""Results of other programs, matched to the problems of the studies and ranked with the rest."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.reading.cells import Key, key_of
from raysca.analysis.reading.problem_names import canonical, cec_member, meant, problem_label
from raysca.analysis.reading.results import Results
from raysca.analysis.reading.spreadsheet import ExternalRun, read_rows
from raysca.core.errors import InputError
from raysca.core.wording import counted, listed
from raysca.store.manifest import ProblemInfo
from raysca.store.tables import SCHEMAS, error_of

_ROUNDING = 1e-6


def with_external_results(results: Results, paths: Sequence[Path]) -> Results:
    """With studies, rows on other problems are left out. Without, the rows say what the problems are."""
    problems = _Problems(results.problems)
    own = {label.casefold() for label in results.algorithms}
    labels: dict[str, str] = {}
    runs: dict[Key, dict[int, ExternalRun]] = {}
    notices = list(results.notices)
    for path in paths:
        numbers: Counter[Key] = Counter()
        unmatched, repeated = [], 0
        rows = read_rows(path)
        for row in rows:
            if (problem := problems.find(row)) is None:
                unmatched.append(f"{row.problem} (D = {row.dim})" if row.dim else row.problem)
                continue
            folded = row.algorithm.casefold().rstrip(".")
            label = labels.setdefault(folded, f"{row.algorithm} ({path.name})" if folded in own else row.algorithm)
            key = key_of(label, problem)
            numbers[key] += 1
            run = numbers[key] if row.run is None else row.run
            earlier = runs.setdefault(key, {}).setdefault(run, row)
            if earlier is not row:
                if repr(earlier.number) != repr(row.number):
                    raise InputError(f"{row.where} and {earlier.where} both give run {run} of {label} on {key[1]}.")
                repeated += 1
        unknown = listed(list(dict.fromkeys(unmatched)))
        if len(unmatched) == len(rows):
            known = listed([problem_label(problem) for problem in results.problems])
            raise InputError(f"{path} has results on {unknown}, but the studies are on {known}.")
        if unmatched:
            notices.append(f"Left out: {counted(len(unmatched), 'row')} of {path} on {unknown}, which no study has.")
        if repeated:
            notices.append(f"Counted once: {counted(repeated, 'row')} of {path} that repeat earlier rows.")
    notices += [f"{label} is kept apart from the studies' namesake." for name, label in labels.items() if name in own]
    cells = {key: _cell(key, problems.known[key[1:]], found) for key, found in runs.items()}
    return replace(
        results,
        algorithms=[*results.algorithms, *labels.values()],
        problems=list(problems.known.values()),
        cells=results.cells | cells,
        notices=notices,
        files=[*results.files, *paths],
    )


class _Problems:
    def __init__(self, studied: list[ProblemInfo]) -> None:
        self.known = {(problem.name, problem.dim): problem for problem in studied}
        self._closed = bool(studied)
        self._found: dict[tuple[str, int | None], ProblemInfo | None] = {}

    def find(self, row: ExternalRun) -> ProblemInfo | None:
        if (row.problem, row.dim) not in self._found:
            try:
                self._found[row.problem, row.dim] = self._match(row.problem, row.dim)
            except InputError as error:
                raise InputError(f"{row.where}: {error}") from None
        return self._found[row.problem, row.dim]

    def _match(self, written: str, dim: int | None) -> ProblemInfo | None:
        name = meant(written, [name for name, _ in self.known])
        fitting = [p for p in self.known.values() if p.name == name and dim in (None, p.dim)]
        if len(fitting) > 1:
            dims = " or ".join(str(problem.dim) for problem in fitting)
            raise InputError(f"{written} could be at D = {dims}. Give it in a column named dim.")
        if fitting or self._closed:
            return next(iter(fitting), None)
        problem = _described(name or written, dim)
        return self.known.setdefault((problem.name, problem.dim), problem)


def _described(written: str, dim: int | None) -> ProblemInfo:
    """A built-in problem brings its optimum. Any other is taken as minimised; dimension 0 is an unknown one."""
    from raysca.problems.catalogue import file_suites, numbered_suites, problem

    suite, slash, _ = canonical(written).partition("/")
    if not slash or (suite not in file_suites() and suite not in numbered_suites()):
        return ProblemInfo(written, dim or 0)
    found = problem(canonical(written), dim)
    return ProblemInfo(found.name, dim or 0, found.optimum, found.maximize, found.error_floor, note=found.note)


def _cell(key: Key, problem: ProblemInfo, rows: dict[int, ExternalRun]) -> CellResults:
    records = []
    for run, row in sorted(rows.items()):
        value = _value(row, problem)
        result = {"value": value, "error": error_of(value, problem), "evaluations": row.evaluations}
        state = {"feasible": row.feasible, "violation": 0.0 if row.feasible else math.inf}
        records.append({"algorithm": key[0], "problem": key[1], "dim": key[2], "run": run, **result, **state})
    roundings = {run: row.rounding for run, row in rows.items()}
    return CellResults(key[0], problem, pa.Table.from_pylist(records, SCHEMAS["runs"]), written_rounding=roundings)


def _value(row: ExternalRun, problem: ProblemInfo) -> float:
    if not math.isfinite(row.number):
        return -math.inf if problem.maximize else math.inf
    if problem.optimum is None:
        if row.is_error and (problem.digest or problem.maximize):
            raise InputError(f"{row.where}: {problem.name} has no known optimum, so give values, not errors.")
        return row.number
    if row.is_error:
        return problem.optimum - row.number if problem.maximize else problem.optimum + row.number
    if cec_member(problem) and row.number < problem.optimum - _ROUNDING:
        raise InputError(
            f"{row.where}: {row.number:g} is below {problem.optimum:g}, the optimum of {problem.name}. "
            "If the numbers are errors, name the column error."
        )
    return row.number
