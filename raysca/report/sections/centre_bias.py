"""Whether the algorithms are pulled towards the origin, where a study has functions both plain and shifted."""

from collections.abc import Iterator

from raysca.analysis.audits.centre_bias import (
    BIASED,
    CONFIDENCE,
    FEWEST_RUNS,
    FLOOR,
    LEFT_OUT,
    THRESHOLD,
    Audit,
    audits,
    sentences,
)
from raysca.analysis.findings import Findings
from raysca.report.blocks import Block, Chart, Statement, Table, TableField, Warnings
from raysca.report.figures.centre_bias import centre_bias_figure
from raysca.report.table_fields import ABSENT, number

_LARGEST_POWER = 308
_UNTESTED = (
    "This study cannot tell a good search from a pull towards the origin, where some of its optima lie. "
    "To test for one, run the same algorithms with +experiment=centre_bias."
)


def blocks(findings: Findings) -> Iterator[Block]:
    if not (found := audits(findings.results)):
        if any(problem.optimum_at_origin for problem in findings.problems):
            yield Warnings([_UNTESTED])
        return
    yield from map(Statement, sentences(found))
    yield _verdicts(found, {problem.name for problem in findings.problems})
    caption = "The ratio of shifted to plain error. An algorithm that treats all places alike stays near 1."
    yield Chart("centre_bias", caption, centre_bias_figure(found), overview=True)
    yield _functions(found)


def _power(decades: float, form: str = ".3g") -> TableField:
    return number(10.0 ** min(decades, _LARGEST_POWER), form)


def _verdicts(found: list[Audit], problems: set[str]) -> Table:
    rows: list[list[TableField | str]] = [
        [
            audit.algorithm,
            number(audit.dim, "d"),
            number(len(audit.pairs), "d"),
            _power(audit.decades),
            *(map(_power, audit.interval) if audit.interval else (ABSENT, ABSENT)),
            TableField(audit.verdict, audit.verdict, audit.verdict == BIASED),
        ]
        for audit in found
    ]
    caption = (
        "The ratio is the geometric mean, over runs and functions, of the error with the optimum moved over the error "
        f"with it at the origin. Errors below {FLOOR:g} count as that. From and To bound a {CONFIDENCE:.0%} bootstrap "
        f"interval, given {FEWEST_RUNS} runs or more. An algorithm is biased if that lies above {THRESHOLD:g}, "
        "and clear if below. Clear does not mean good: it may do badly on both."
    )
    caption += "".join(f" {name} is left out: {why}." for name, why in LEFT_OUT.items() if name in problems)
    header = ["Algorithm", "D", "Functions", "Ratio", "From", "To", "Verdict"]
    return Table("centre_bias", "Shifted over plain error", caption, header, rows, keys=2)


def _functions(found: list[Audit]) -> Table:
    rows: list[list[TableField | str]] = [
        [
            audit.algorithm,
            number(audit.dim, "d"),
            function,
            _power(pair.plain, ".2e"),
            _power(pair.shifted, ".2e"),
            _power(pair.decades),
        ]
        for audit in found
        for function, pair in audit.pairs.items()
    ]
    caption = f"Geometric means of the runs' errors. Those below {FLOOR:g} count as that."
    header = ["Algorithm", "D", "Function", "Plain", "Shifted", "Ratio"]
    return Table("centre_bias_functions", "Function by function", caption, header, rows, keys=3, groups=2, folded=True)
