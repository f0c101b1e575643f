"""What goes into each MLflow run, as plain data.

MLflow's comparison opens on the first three parameters that differ and the first metric, in alphabetical order. The
names here are chosen so that those are the ones that matter.
"""

import csv
import html
import math
import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq

from raysca.analysis.reading.results import Results
from raysca.analysis.statistics.curves import median_curve
from raysca.analysis.statistics.ranking import mean_ranks
from raysca.analysis.statistics.summary import summarise
from raysca.files.digest import digest
from raysca.files.kept_copies import USER_FILES
from raysca.files.passwords import without_password
from raysca.store.manifest import MANIFEST, CellInfo, ProblemInfo
from raysca.store.study import Study, cell_tables, manifest_of

Series = list[tuple[int, float]]  # steps and values

_STEPS_PER_PROBLEM = 40
_RESULT_FILES = (MANIFEST, "*.yaml", "*.parquet", "failures.txt", f"{USER_FILES}/*/**/*")
_REPORT_FILES = (".report-files", "report.html", "tables/*.csv", "figures/overview/*")


@dataclass
class MlflowRun:
    kind: str
    key: str  # one run per key and study
    state: str  # the run is replaced when this changes
    name: str
    complete: bool
    parameters: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, Series] = field(default_factory=dict)
    note: str = ""
    write_artifacts: Callable[[Path], None] | None = None


def safe_key(text: str) -> str:
    """A key that MLflow accepts. Different texts stay different."""
    safe = re.sub(r"[^A-Za-z0-9_-]", "_", text)[:150]
    return safe if safe == text else f"{safe}_{digest(text)[:6]}"


def _finite(steps: Any, values: Any) -> Series:
    """MLflow stores a NumPy step as raw bytes, and infinity as the largest number."""
    pairs = zip(steps, values, strict=True)
    return [(int(step), float(value)) for step, value in pairs if value is not None and math.isfinite(value)]


class MlflowRuns:
    def __init__(self, study: Study) -> None:
        self.study, self._manifest = study, manifest_of(study)
        self._problems = {(problem.name, problem.dim): problem for problem in self._manifest.problems}
        self._states: dict[str, str] = {}
        self._curves: dict[str, Series] = {}

    def of_cell(self, cell: CellInfo) -> MlflowRun | None:
        tables = cell_tables(self.study, cell)
        runs, problem = tables["runs"], self._problems[cell.problem, cell.dim]
        if not runs.num_rows:
            return None
        summary = summarise(runs, problem)
        tolerance = self._manifest.settings["constraints"]["tolerance"]
        curve = _finite(*median_curve(tables["convergence"], problem, tolerance))
        statistics = ("best", "median", "mean", "worst", "std")
        scalars = {f"{summary.quantity}_{name}": getattr(summary, name) for name in statistics} | {
            "evaluations": summary.evaluations,
            "feasible_share": summary.feasible / summary.runs,
            "runs": summary.runs,
            "seconds_per_run": np.mean(runs["seconds"].to_pylist()),
        }

        def write_artifacts(folder: Path) -> None:
            for name, table in tables.items():
                if table.num_rows:
                    pq.write_table(table, folder / f"{name}.parquet", compression="zstd")
            with (folder / "median_convergence.csv").open("w", newline="") as file:  # Parquet has no preview
                csv.writer(file).writerows([("evaluations", f"median_{summary.quantity}"), *curve])

        key = _key(cell)
        self._states[key] = digest(runs["run"].to_pylist(), cell.runs)
        stride = max(len(curve) // _STEPS_PER_PROBLEM, 1)
        self._curves[key] = curve[(len(curve) - 1) % stride :: stride]  # thinned out, with its last point
        return MlflowRun(
            kind="cell",
            key=key,
            state=self._states[key],
            name=f"{cell.algorithm} {cell.problem} D{cell.dim}",
            complete=summary.runs == cell.runs,
            parameters={"algorithm": cell.algorithm, "dim": cell.dim, "problem": cell.problem, **self._settings(cell)},
            metrics={"convergence": curve} | {name: _finite([0], [value]) for name, value in scalars.items()},
            note=problem.note,
            write_artifacts=write_artifacts,
        )

    def of_algorithms(self) -> list[MlflowRun]:
        """After all the cells. Each holds a curve per problem, so that comparing them overlays the algorithms."""
        results = Results.from_studies([self.study])
        ranks = mean_ranks(results)
        settings = self._manifest.settings
        mlflow_runs = []
        for label in results.algorithms:
            cells = [cell for cell in self._manifest.cells if cell.algorithm == label]
            curves = {
                _curve_name(self._problems[cell.problem, cell.dim]): self._curves[_key(cell)]
                for cell in cells
                if _key(cell) in self._curves
            }
            if not curves:
                continue
            limit = f"{cells[0].iterations} iterations" if cells[0].iterations else _distinct(c.budget for c in cells)
            parameters = {"algorithm": label, "budget": limit, "population": _distinct(c.population for c in cells)}
            parameters["method"] = cells[0].method
            shared = self._settings(cells[0])
            for name in parameters:
                shared.pop(f"setting.{name}", None)
            mlflow_runs.append(
                MlflowRun(
                    kind="algorithm",
                    key=digest("algorithm", label),
                    state=self._state(),
                    name=label,
                    complete=len(curves) == len(cells),
                    parameters=parameters | shared | {"setting.runs": settings["runs"]},
                    metrics={"mean_rank": _finite([0], [ranks.get(label)]), **curves},
                )
            )
        return mlflow_runs

    def of_study(self) -> MlflowRun:
        folder = self.study.folder
        found = [path for pattern in (*_RESULT_FILES, *_REPORT_FILES) for path in folder.glob(pattern)]
        files = sorted(path.relative_to(folder) for path in found if path.is_file() and "__pycache__" not in path.parts)

        def write_artifacts(target: Path) -> None:
            for file in files:
                (target / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(folder / file, target / file)
                if file.suffix in (".json", ".yaml", ".html") and len(file.parts) == 1:
                    _remove_password(target / file, self._manifest.settings["tracking"]["uri"] or "")

        return MlflowRun(
            kind="study",
            key=digest("study"),
            state=digest(self._state(), list(map(str, files)), self._manifest.settings["baseline"]),
            name=f"{folder.name}: report and results",
            complete=self.study.runs.num_rows == sum(cell.runs for cell in self._manifest.cells),
            write_artifacts=write_artifacts,
        )

    def _state(self) -> str:
        return digest(self._states)

    def _settings(self, cell: CellInfo) -> dict[str, Any]:
        settings = self._manifest.settings
        own = {"method": cell.method, "budget": cell.budget, "iterations": cell.iterations, "seed": settings["seed"]}
        own |= {safe_key(name): value for name, value in cell.parameters.items()} | {"population": cell.population}
        groups = ["constraints", "islands"] if settings["islands"]["count"] > 1 else ["constraints"]
        for group in groups:
            own |= {f"{group}.{name}": value for name, value in settings[group].items()}
        return {f"setting.{name}": value for name, value in own.items() if value is not None}


def _remove_password(path: Path, uri: str) -> None:
    """Format 1 stored some kinds of password."""
    if (safe := without_password(uri)) != uri:
        text = path.read_text("utf-8")
        path.write_text(text.replace(uri, safe).replace(html.escape(uri), html.escape(safe)), "utf-8")


def cell_key(fingerprint: str, label: str) -> str:
    return digest(fingerprint, label)


def _key(cell: CellInfo) -> str:
    return cell_key(cell.fingerprint, cell.algorithm)


def _curve_name(problem: ProblemInfo) -> str:
    quantity = "value" if problem.optimum is None else "error"
    return f"median_{quantity}/{safe_key(problem.name.replace('/', '-'))}-D{problem.dim}"


def _distinct(values: Any) -> str:
    found = sorted(set(values))
    return str(found[0]) if len(found) == 1 else f"{found[0]} to {found[-1]}"
