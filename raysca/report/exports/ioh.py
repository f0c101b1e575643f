"""IOHprofiler's format, for IOHanalyzer and iohinspector: a folder per algorithm, a JSON file per problem."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from raysca.analysis.findings import Findings
from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.reading.cells import quantity, sign
from raysca.analysis.reading.problem_names import cec_member
from raysca.analysis.statistics.curves import RunCurve
from raysca.core.errors import InputError
from raysca.report.output import Names, output_to
from raysca.store.manifest import ProblemInfo

_VERSION = "0.3.18"  # of IOHexperimenter, whose layout this is


def export_ioh(findings: Findings, folder: Path) -> int:
    """Returns the number of files."""
    numbers, names = _numbers(findings.problems), Names()
    described: dict[str, dict[str, Any]] = {}
    with output_to(folder, "export") as output:
        for key, curves in findings.curves.items():
            if not curves:
                continue
            cell = findings.results.cells[key]
            own, number = names[cell.algorithm], numbers[cell.problem.name]
            path = f"data_f{number}/IOHprofiler_f{number}_DIM{cell.problem.dim}.dat"
            rows = cell.runs.sort_by("run").to_pylist()
            written = [_run(curve, row, cell) for curve, row in zip(curves, rows, strict=True)]
            texts, runs = zip(*written, strict=True)
            output.write(f"{own}/{path}", "".join(texts))
            description = described.setdefault(f"{own}/IOHprofiler_f{number}.json", _description(cell, number))
            description["scenarios"].append({"dimension": cell.problem.dim, "path": path, "runs": runs})
        if not described:
            raise InputError("--export ioh needs a study's runs: results from a CSV file have no curves.")
        for path, description in described.items():
            output.write(path, json.dumps(description, allow_nan=False))
    return len(output.written)


def _numbers(problems: list[ProblemInfo]) -> dict[str, int]:
    """The functions of one CEC suite keep their numbers."""
    members = {problem.name: cec_member(problem) for problem in problems}
    if len({member and member[0] for member in members.values()}) == 1 and all(members.values()):
        return {name: member[1] for name, member in members.items() if member}
    return {name: number for number, name in enumerate(members, 1)}


def _description(cell: CellResults, number: int) -> dict[str, Any]:
    problem = cell.problem
    return {
        "version": _VERSION,
        "suite": "raysca",
        "function_id": number,
        "function_name": problem.name,
        "maximization": sign(problem) < 0,
        "algorithm": {"name": cell.algorithm, "info": f"raw_y is the {quantity(problem)}"},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [],
    }


def _run(curve: RunCurve, row: dict[str, Any], cell: CellResults) -> tuple[str, dict[str, Any]]:
    """The format has no notion of infeasible, so that is written as the worst finite number."""
    values = sign(cell.problem) * curve.loss.clip(max=sys.float_info.max)
    kept = np.append(True, values[1:] != values[:-1])
    found = int(curve.evaluations[kept][-1])
    kept[-1] = True
    lines = [
        f"{count} {y!r}\n" for count, y in zip(curve.evaluations[kept].tolist(), values[kept].tolist(), strict=True)
    ]
    best = {"evals": found, "y": float(values[-1]), "x": row["x"]}
    return "".join(["evaluations raw_y\n", *lines]), {"instance": 1, "evals": row["evaluations"], "best": best}
