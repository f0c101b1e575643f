"""Published results beside measured ones, where a study follows a paper's protocol."""

from collections.abc import Iterator
from decimal import Decimal

from raysca.analysis.audits.published.agreement import CELL_VERDICTS, CLOSE, Comparison
from raysca.analysis.audits.published.column_verdict import BETTER, LEVEL, WORSE
from raysca.analysis.audits.published.ranks import ALIKE, MeanRanks, Rankings, place
from raysca.analysis.audits.published.reproduction import Reproduction, near_misses, reproductions
from raysca.analysis.audits.published.sentences import near_miss_sentence, ranking_sentence, verdict_sentences
from raysca.analysis.findings import Findings
from raysca.core.wording import counted, listed
from raysca.report.blocks import Block, Chart, Statement, Table, TableField, Warnings
from raysca.report.figures.published import COLUMNS_PER_FIGURE, published_figure
from raysca.report.table_fields import ABSENT, BLANK, count, number, p_value, without_empty_columns

_UNFOLDED_ROWS = 60
_WARNINGS = {
    "suspect": "The published figures are suspect in {}. The table of cells says why.",
    "fitted": "In {}, settings were chosen to fit the published figures, so a pass there is no independent check.",
}


def blocks(findings: Findings) -> Iterator[Block]:
    found = reproductions(findings.results)
    for paper in found:
        yield from map(Statement, verdict_sentences(paper))
        yield from (Statement(ranking_sentence(ranked)) for ranked in paper.rankings)
        if warnings := list(_warnings(paper.comparisons)):
            yield Warnings(warnings)
        yield _verdicts(paper)
        yield from _charts(paper)
        yield from map(_ranks, paper.rankings)
    if found:
        yield _cells([comparison for paper in found for comparison in paper.comparisons])
    yield from map(near_miss_sentence, near_misses(findings.results))


def _warnings(comparisons: list[Comparison]) -> Iterator[str]:
    if fewer := sum(len(c.cell.runs) < (c.row.runs or 0) for c in comparisons):
        yield f"Fewer runs than the paper's in {counted(fewer, 'cell')}: a difference is harder to detect there."
    for kind, warning in _WARNINGS.items():
        if flagged := sum(any(flag.startswith(kind) for flag in c.row.flags) for c in comparisons):
            yield warning.format(counted(flagged, "cell"))


def _verdicts(found: Reproduction) -> Table:
    rows: list[list[TableField | str]] = []
    for column in found.columns:
        verdict = column.verdict
        rows.append(
            [
                column.group,
                column.algorithm,
                TableField(verdict.verdict, verdict.verdict, bold=True),
                number(verdict.ratio, ".3g"),
                *map(count, (verdict.higher, verdict.lower)),
                *map(p_value, (verdict.shift_p, verdict.scatter_p)),
                count(len(column.comparisons)),
                *(count(column.cell_verdicts[each]) for each in CELL_VERDICTS),
                number(column.geometric_mean_ratio, ".3g"),
                verdict.reason,
            ]
        )
    caption = (
        f"A column is reproduced if, at the {LEVEL:.1%} level, its cells show neither a shift to one side nor more "
        "misses than chance explains, and there are enough runs and cells to have shown either. Better and worse "
        "describe the measured result. The median ratio is of measured over published error in the cells that do not "
        "tie, of which so many are higher and lower; the error ratio is the geometric mean over all cells. From Cells "
        f"on, the single cells are counted. Source: {found.paper.citation}"
    )
    header = ["Part", "Algorithm", "Verdict", "Median ratio", "Higher", "Lower", "Shift p", "Scatter p", "Cells"]
    header += [*(verdict.capitalize() for verdict in CELL_VERDICTS), "Error ratio", "Why undecided"]
    return Table(f"published_{found.paper.key}", f"Against {found.paper.name}", caption, header, rows, keys=2, groups=1)


def _charts(found: Reproduction) -> Iterator[Chart]:
    columns = [column for column in found.columns if any(each.evidence for each in column.comparisons)]
    caption = (
        "Measured over published error, with 95% intervals where the test gives one. A triangle lies beyond the axis, "
        "whose scale is each column's own."
    )
    for page, start in enumerate(range(0, len(columns), COLUMNS_PER_FIGURE), 1):
        name = f"published_{found.paper.key}" if page == 1 else f"published_{found.paper.key}_{page}"
        yield Chart(name, caption, published_figure(columns[start : start + COLUMNS_PER_FIGURE]), overview=not start)


def _ranks(ranked: Rankings) -> Table:
    def fields(ranks: MeanRanks, algorithm: str) -> TableField:
        position = place(ranks, algorithm)
        return TableField(f"{ranks[algorithm]:.2f} ({position})", ranks[algorithm], position == 1)

    rows: list[list[TableField | str]] = [
        [
            algorithm,
            fields(ranked.published, algorithm),
            fields(ranked.measured, algorithm),
            *([count(ranked.evaluations[algorithm]), fields(ranked.equal, algorithm)] if ranked.equal else []),
        ]
        for algorithm in sorted(ranked.published, key=ranked.published.__getitem__)
    ]
    header = ["Algorithm", "Published", "Measured"]
    caption = (
        f"Mean ranks and places on {counted(ranked.problems, 'problem')}, from the published figures and from "
        "measured ones rounded to the same digits. The ranking holds if the paper's own algorithm keeps its place "
        f"and Spearman's correlation is at least {ALIKE}."
    )
    if ranked.equal:
        header += ["Evaluations", "At equal evaluations"]
        spent = ranked.equal_evaluations
        caption += (
            f" The paper counted iterations. The last column reads all runs after {listed([f'{n:,}' for n in spent])} "
            f"evaluations, which cuts the schedule of the costlier algorithms short; budget={spent[0]} would give "
            "them a whole one."
        )
    name = f"published_{ranked.paper.key}_ranks_{ranked.group}"
    return Table(name, f"Published and measured ranking ({ranked.group})", caption, header, rows)


def _cells(comparisons: list[Comparison]) -> Table:
    flags = list(dict.fromkeys(c.row.flags for c in comparisons if c.row.flags))
    rows = [_cell(c, _flag(c.row.flags, flags.index(c.row.flags) + 1) if c.row.flags else BLANK) for c in comparisons]
    header = ["Problem", "D", "Algorithm", "Of", "Published", "Measured", "Verdict", "Flag"]
    header += ["Published std", "Measured std", "Reason", "Paper", "Table"]
    caption = (
        "A cell is better or worse if its test finds a difference at 5%, as it will by chance in one cell of twenty. "
        f"It agrees if the figures tie, or the whole interval of their ratio is within a factor of {CLOSE}. Otherwise "
        "it is too noisy to tell, and undecided. A published figure stands for any number that rounds to it."
    )
    folded = len(rows) > _UNFOLDED_ROWS
    table = Table(
        "published", "Published and measured, cell by cell", caption, header, rows, keys=3, groups=2, folded=folded
    )
    return without_empty_columns(table)


def _flag(flags: tuple[str, ...], mark: int) -> TableField:
    kinds = ", ".join(dict.fromkeys(flag.partition(":")[0] for flag in flags))
    return TableField(f"{kinds} [{mark}]", kinds, note=f"[{mark}] {'; '.join(flags)}.")


def _cell(comparison: Comparison, flag: TableField) -> list[TableField | str]:
    row = comparison.row
    form = ".8g" if row.constrained else ".4e"
    return [
        row.problem,
        number(row.dim, "d"),
        comparison.cell.algorithm,
        f"{row.statistic} {row.quantity}",
        ABSENT if row.printed is None else TableField(_as_printed(row.printed, row.constrained), float(row.printed)),
        number(comparison.measured, form),
        TableField(comparison.verdict, comparison.verdict, comparison.verdict in (BETTER, WORSE)),
        flag,
        number(row.std, ".2e"),
        number(comparison.std, ".2e"),
        comparison.reason,
        row.paper.key,
        number(int(row.table), "d") if row.table else ABSENT,
    ]


def _as_printed(printed: Decimal, design: bool) -> str:
    """With the paper's digits, since they say how much was rounded away."""
    digits = len(printed.as_tuple().digits)
    return format(float(printed), f"#.{digits}g" if design else f".{digits - 1}e").rstrip(".") if printed else "0"
