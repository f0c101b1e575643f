"""The descriptions of MLflow runs. They are Markdown, so users' text goes in code spans."""

import re

from raysca.analysis.statistics.summary import Summary
from raysca.core.wording import counted
from raysca.files.passwords import command_without_passwords
from raysca.store.manifest import CellInfo, Manifest, ProblemInfo

EARLIER = "Cells of settings or algorithms that this study no longer has. They do not count in its ranks."
_LONGEST_TEXT = 1200  # three of them fit the 5,000 characters that older servers allow in a tag


def describe_cell(cell: CellInfo, problem: ProblemInfo, summary: Summary) -> str:
    runs = counted(summary.runs, "run")
    if summary.median is None:
        result = f"no feasible result in {runs}"
    else:
        counted_runs = runs if summary.feasible == summary.runs else f"the {summary.feasible} feasible of {runs}"
        result = f"median {summary.quantity} {summary.median:.7g} over {counted_runs}"
    goal = " The objective is maximised." if problem.maximize else ""
    note = f"\n\nNote: {_code(problem.note)}" if problem.note else ""
    return f"{_code(cell.algorithm)} on {_code(cell.problem)}, D = {cell.dim}: {result}.{goal}{note}"


def describe_algorithm(label: str, manifest: Manifest) -> str:
    return f"{_code(label)} {_scope(manifest)}"


def describe_study(manifest: Manifest) -> str:
    algorithms = counted(len({cell.algorithm for cell in manifest.cells}), "algorithm")
    return f"{algorithms} {_scope(manifest)}\n\nThe report and the result files are under Artifacts."


def _scope(manifest: Manifest) -> str:
    problems, runs = counted(len(manifest.problems), "problem"), counted(manifest.cells[0].runs, "run")
    command = command_without_passwords(manifest.command)
    return f"on {problems}, with {runs} on each.\n\nCommand: {_code(command)}"


def _code(text: str) -> str:
    """One line, between more backticks than it holds in a row."""
    line = " ".join(text.split()).encode(errors="replace").decode()
    if len(line) > _LONGEST_TEXT:
        line = f"{line[:_LONGEST_TEXT]}..."
    if "`" not in line and not line.endswith("\\"):
        return f"`{line}`"
    fence = "`" + max(re.findall("`*", line), key=len)
    return f"{fence} {line} {fence}"
