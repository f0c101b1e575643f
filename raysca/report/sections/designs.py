"""The best design of each algorithm, for problems other than benchmark functions."""

import json
import re
from collections.abc import Iterator
from typing import Any

from raysca.analysis.findings import Findings
from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.statistics.ranking import run_rank_keys
from raysca.analysis.statistics.ties import leading
from raysca.report.blocks import Block, Chart, Table, TableField, marked, notes_of
from raysca.report.figures.designs import DRAWERS
from raysca.report.table_fields import number
from raysca.store.manifest import Design, ProblemInfo
from raysca.store.study import manifest_of

_BENCHMARK = re.compile(r"(cec\d{4}|classical)\w*/")
_MOST_VARIABLES, _MOST_UNFOLDED = 200, 16


def blocks(findings: Findings) -> Iterator[Block]:
    for problem in findings.problems:
        cells = [cell for cell in findings.results.on(problem) if cell.sources]
        if not cells or _BENCHMARK.match(problem.name):
            continue
        cells.sort(key=lambda cell: min(run_rank_keys(cell, beyond_target=True)))
        best = [_best_run(cell) for cell in cells]
        designs = [_design(cell, run["run"]) for cell, run in zip(cells, best, strict=True)]
        unbeaten = leading([min(run_rank_keys(cell, beyond_target=True)) for cell in cells])
        yield from _tables(problem, best, unbeaten, designs)
        # The study that holds the best run drew it, or one exactly as good.
        for run, design in zip(best, designs, strict=True):
            if design and design.drawing and design.drawing.get("kind") in DRAWERS:
                figure, legend = DRAWERS[design.drawing["kind"]](design.drawing, problem)
                state = "" if run["feasible"] else ", which is infeasible"
                about = f"The best design of {run['algorithm']} for {marked(problem)}: {run['value']:.8g}{state}."
                yield Chart(f"drawing_{problem.name}", f"{about} {legend}", figure)
                break


def _best_run(cell: CellResults) -> dict[str, Any]:
    rank_keys = run_rank_keys(cell, beyond_target=True)
    return cell.runs.slice(rank_keys.index(min(rank_keys)), 1).to_pylist()[0] | {"algorithm": cell.algorithm}


def _design(cell: CellResults, run: int) -> Design | None:
    for source in cell.sources:
        for design in manifest_of(source.study).designs:
            if (design.algorithm, design.problem, design.dim) == source.key and source.number(design.run) == run:
                return design
    return None


def _typed_field(value: Any) -> TableField | str:
    if isinstance(value, float) and not value.is_integer():  # 1.0 may be another choice than 1
        return number(value, ".10g")
    return " ".join(map(str, value)) if isinstance(value, list) else str(value)


def _tables(
    problem: ProblemInfo, best: list[dict[str, Any]], unbeaten: list[bool], designs: list[Design | None]
) -> Iterator[Table]:
    note = "".join(notes_of([problem]))
    values = [
        number(run["value"], ".10g", leads and run["feasible"] and len(best) > 1)
        for run, leads in zip(best, unbeaten, strict=True)
    ]
    rows: list[list[TableField | str]] = [[TableField("value", "value", note=note), *values]]
    if any(run["violation"] or not run["feasible"] for run in best):
        rows.append(["feasible", *("yes" if run["feasible"] else "no" for run in best)])
        rows.append(["violation", *(number(run["violation"], ".2e") for run in best)])
    rows.append(["run", *(number(run["run"], "d") for run in best)])
    if all(run["design"] for run in best):
        named = [json.loads(run["design"]) for run in best]
        rows += [[name, *(_typed_field(design[name]) for design in named)] for name in named[0]]
        caption = "The best run of each algorithm. Rounding can break a constraint; the CSV file has every digit."
    elif problem.dim <= _MOST_VARIABLES:
        names = problem.variables or [f"x{index}" for index in range(1, problem.dim + 1)]
        rows += [[name, *(number(run["x"][index], ".10g") for run in best)] for index, name in enumerate(names)]
        caption = "The best run of each algorithm. Rounding can break a constraint; the CSV file has every digit."
    else:
        caption = "The best run of each algorithm. Its variables are in the column x of runs.parquet."
    if problem.optimum is not None:
        caption += f" The best known value is {problem.optimum:.10g}."
    title, header = f"Best designs for {marked(problem)}", ["Variable", *(run["algorithm"] for run in best)]
    yield Table(f"design_{problem.name}", title, caption, header, rows, folded=problem.dim > _MOST_UNFOLDED)
    described: list[list[TableField | str]] = [
        [TableField(run["algorithm"], run["algorithm"], note=note), value, line]
        for run, value, design in zip(best, values, designs, strict=True)
        for line in (design.text.splitlines() if design else [])
    ]
    if described:
        caption = "The best run of each algorithm."
        if not best[-1]["feasible"]:
            caption += " Not all are feasible."
        title, header = f"{title}, in words", ["Algorithm", "Value", "Design"]
        yield Table(f"design_{problem.name}_described", title, caption, header, described, 2, 2, len(described) > 12)
