"""Numbers and problems as fields of a table."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from raysca.analysis.reading.problem_names import cec_member
from raysca.analysis.statistics.comparison import VERDICTS
from raysca.report.blocks import Table, TableField, marked, notes_of
from raysca.store.manifest import ProblemInfo

ABSENT = TableField("\N{EN DASH}", None)
BLANK = TableField("", None)
PROBLEM_HEADER = ("Problem", "D")


def number(value: float | None, form: str = ".4g", bold: bool = False) -> TableField:
    if value is None or not math.isfinite(value):
        return ABSENT
    return TableField(format(value, form) if value or "e" not in form else "0", value, bold)


def count(value: float | None) -> TableField:
    return number(value, ",.0f")


def p_value(value: float | None, bold: bool = False) -> TableField:
    if value == 0:  # a tail too thin to compute
        return TableField("< 1e-15", 0.0, bold)
    return number(value, ".1e" if value is not None and value < 0.001 else ".3f", bold)


def result(value: float | None, problem: ProblemInfo, bold: bool = False) -> TableField:
    """Errors have three digits, as in the CEC reports. Values need more, since their first digits often agree."""
    if problem.optimum is None:
        return number(value, ".7g", bold)
    return number(value, ".2e" if cec_member(problem) else ".3e", bold)


def tally(verdicts: Iterable[str]) -> TableField:
    """In words for a spreadsheet, which would take 3 / 2 / 1 for a date."""
    if not (counts := Counter(verdicts)):
        return BLANK
    words = ", ".join(f"{verdict} {counts[verdict]}" for verdict in VERDICTS)
    return TableField(" / ".join(str(counts[verdict]) for verdict in VERDICTS), words)


def problem_fields(problem: ProblemInfo) -> list[TableField]:
    name = TableField(marked(problem), problem.name, note="".join(notes_of([problem])))
    return [name, number(problem.dim or None, "d")]


def without_empty_columns(table: Table) -> Table:
    rows = table.fields
    kept = [i for i in range(len(table.header)) if i < table.keys or any(r[i].value not in (None, "") for r in rows)]
    return replace(table, header=[table.header[i] for i in kept], rows=[[row[i] for i in kept] for row in rows])
