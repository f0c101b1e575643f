"""What a reader must know of runs that stopped early, had evaluations fail, or did not repeat."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from raysca.analysis.reading.results import Results
from raysca.core.wording import counted, listed
from raysca.store.study import manifest_of

_EARLY_STOPS = {
    "target": (
        "stopped at the target, which is an error where the optimum is known and else a value. They tie in the ranks "
        "and tests, since what lies beyond it is chance; compare their evaluations."
    ),
    "stall": "stopped at a stall. With the rest of the budget they might have improved.",
    "seconds": "stopped at the time limit. Their results depend on the machine and its load, and do not repeat.",
}


def early_stops(results: Results) -> Iterator[str]:
    stopped: dict[str | None, Counter[str]] = {}
    for cell in results.cells.values():
        for reason, count in Counter(cell.runs["stop"].to_pylist()).items():
            stopped.setdefault(reason, Counter())[cell.algorithm] += count
    for reason, consequence in _EARLY_STOPS.items():
        if counts := stopped.get(reason):
            shares = listed([f"{count:,} of {label}" for label, count in counts.items()])
            yield f"{counted(counts.total(), 'run')} ({shares}) {consequence}"


def failed_evaluations(tables: Iterable[pa.Table]) -> Iterator[str]:
    """A sentence for each problem in these tables of runs."""
    by_problem: dict[str, list[dict[str, Any]]] = {}
    for table in tables:
        failing = table.filter(pc.greater(table["failed_evaluations"], 0))
        for row in failing.select(["problem", "failed_evaluations", "evaluations", "first_failure"]).to_pylist():
            by_problem.setdefault(row["problem"], []).append(row)
    for problem, rows in by_problem.items():
        failed, spent = (sum(row[name] for row in rows) for name in ("failed_evaluations", "evaluations"))
        yield (
            f"In {counted(len(rows), 'run')} on {problem}, {failed:,} of {spent:,} evaluations failed and counted as "
            f"worst. The first: {rows[0]['first_failure']}"
        )


def failed_rechecks(results: Results) -> Iterator[str]:
    shown = {(problem.name, problem.dim) for problem in results.problems}
    rechecks = [recheck for study in results.studies for recheck in manifest_of(study).rechecks]
    yield from dict.fromkeys(each.warning for each in rechecks if each.warning and (each.problem, each.dim) in shown)
