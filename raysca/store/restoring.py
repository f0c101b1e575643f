"""Run files from a study's tables, for a folder that came without them, as one from MLflow does."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from raysca.store.manifest import FORMAT, CellInfo
from raysca.store.run_files import RunFiles, StoredRun, pack
from raysca.store.study import Study, rows_in_tables
from raysca.store.tables import ADDED_TO_RUNS

_RESULT_COLUMNS = ("run", "seed", "evaluations", "value", "violation", "feasible", "x", "seconds", *ADDED_TO_RUNS)


def restore_run_files(study: Study, cells: Sequence[CellInfo]) -> int:
    """Returns the number of runs."""
    restored = 0
    for cell in cells:
        files = RunFiles(study.folder, cell)
        by_run: dict[str, dict[int, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
        for name, table in rows_in_tables(study, cell).items():
            for row in table.to_pylist():
                by_run[name][row["run"]].append(row)
        for run, (result,) in by_run["runs"].items():
            record = _record(result, by_run["convergence"][run], by_run["islands"][run], by_run["shares"][run])
            files.save(run, pack(record))
            restored += 1
    return restored


def _record(
    result: dict[str, Any],
    convergence: list[dict[str, Any]],
    islands: list[dict[str, Any]],
    shares: list[dict[str, Any]],
) -> StoredRun:
    return {
        "format": FORMAT,
        **{name: result[name] for name in _RESULT_COLUMNS},
        "generations": None,  # the tables do not have them
        "convergence": _curve(convergence),
        "islands": [_curve(list(rows)) for _, rows in itertools.groupby(islands, key=lambda row: row["island"])],
        "shares": [[row["evaluations"], row["producer"], row["share"]] for row in shares],
    }


def _curve(rows: list[dict[str, Any]]) -> dict[str, list[float]]:
    return {name: [row[name] for row in rows] for name in ("evaluations", "value", "violation")}
