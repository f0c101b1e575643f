"""Print Markdown tables of how stored studies compare with the papers.

python scripts/summarise_reproduction.py results/shang2022 results/nadimi2024/d10 --cells
"""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from raysca.analysis.audits.published.column_verdict import BETTER, WORSE
from raysca.analysis.audits.published.reproduction import Reproduction, near_misses, reproductions
from raysca.analysis.audits.published.sentences import near_miss_sentence, ranking_sentence, ratio_text
from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.reading.cells import column
from raysca.analysis.reading.results import Results
from raysca.analysis.reading.sources import read_sources
from raysca.core.errors import InputError


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def written(number: float | None, form: str = ".6g") -> str:
    return "" if number is None else format(number, form)


def seconds(cells: Iterable[CellResults]) -> str:
    return f"{sum(column(cell.runs, 'seconds').sum() for cell in cells if cell.sources):,.0f}"


def verdicts(found: Reproduction) -> str:
    rows = []
    for own in found.columns:
        verdict, runs = own.verdict, sorted({len(c.cell.runs) for c in own.comparisons})
        rows.append(
            [
                own.group,
                f"`{own.algorithm}`",
                runs[0] if len(runs) == 1 else f"{runs[0]} to {runs[-1]}",
                len(own.comparisons),
                f"{verdict.verdict} ({verdict.reason})" if verdict.reason else verdict.verdict,
                ratio_text(verdict.ratio),
                f"{verdict.higher} : {verdict.lower}",
                verdict.misses,
                *(written(p, ".2g") for p in (verdict.shift_p, verdict.scatter_p)),
                seconds(c.cell for c in own.comparisons),
            ]
        )
    header = ["part", "algorithm", "runs", "cells", "verdict", "median ratio", "higher : lower", "misses"]
    return table([*header, "shift p", "scatter p", "seconds"], rows)


def misses(found: Reproduction) -> Iterator[str]:
    rows = [
        [
            f"`{c.row.algorithm}`",
            c.row.problem,
            c.row.dim,
            f"{c.row.statistic} {c.row.quantity}",
            written(None if c.row.printed is None else float(c.row.printed), ".10g"),
            written(c.measured, ".10g" if c.row.constrained else ".5g"),
            c.verdict,
            "; ".join([c.reason, *c.row.flags]),
        ]
        for own in found.columns
        for c in own.comparisons
        if c.verdict in (BETTER, WORSE)
    ]
    if rows:
        yield table(["algorithm", "problem", "D", "of", "published", "measured", "verdict", "reason"], rows)


def paragraphs(results: Results, cells: bool) -> Iterator[str]:
    for found in reproductions(results):
        yield f"## {found.paper.name}"
        yield verdicts(found)
        yield from map(ranking_sentence, found.rankings)
        if cells:
            yield from misses(found)
    yield from map(near_miss_sentence, near_misses(results))
    yield "## Time"
    alone = [(study.folder, Results.from_studies([study])) for study in results.studies]
    rows = [
        [
            folder.as_posix(),
            f"{sum(len(cell.runs) for cell in own.cells.values()):,}",
            f"{sum(own.planned.values()):,}",
            seconds(own.cells.values()),
        ]
        for folder, own in alone
    ]
    yield table(["study", "runs", "planned", "seconds"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR", help="a study, or a folder of studies")
    parser.add_argument("--cells", action="store_true", help="also list the cells that are better or worse")
    arguments = parser.parse_args()
    try:
        print("\n\n".join(paragraphs(read_sources(arguments.folders), arguments.cells)))
    except InputError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
