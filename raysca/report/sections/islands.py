"""What the islands of a run did, and how MTV-SCA shared its members among them."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from raysca.analysis.findings import Findings
from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.reading.cells import column, key_of
from raysca.analysis.statistics.curves import band, mean_shares, run_curves
from raysca.analysis.statistics.ranking import run_rank_keys
from raysca.core.wording import listed
from raysca.report.blocks import Block, Chart
from raysca.report.figures.convergence import Panel, convergence_figure
from raysca.report.figures.grid import pages
from raysca.report.figures.palette import tones
from raysca.report.figures.shares import shares_figure

_MOST_PANELS = 45
_MOST_NAMED = 12  # islands


def blocks(findings: Findings) -> Iterator[Block]:
    results = findings.results
    cells = {key: cell for key, cell in results.cells.items() if cell.sources and len(results.rows("islands", cell))}
    with_islands = {cell.algorithm for cell in cells.values()}
    labels = [label for label in dict.fromkeys([findings.baseline, *findings.order]) if label in with_islands]
    if len(cells) > _MOST_PANELS and len(labels) > 1:
        yield f"The islands of {labels[0]} are drawn. To see those of {listed(labels[1:])}, make it the baseline."
    for place, label in enumerate(labels):
        groups = {
            dim: [cells[key_of(label, problem)] for problem in group if key_of(label, problem) in cells]
            for dim, group in findings.groups.items()
        }
        is_drawn = place == 0 or len(cells) <= _MOST_PANELS
        for name, page in pages(f"islands_{label}", groups if is_drawn else {}):
            panels = [_median_run(cell, results.rows("islands", cell)) for cell in page]
            styles = tones(list(dict.fromkeys(island for _, curves in panels for island in curves))[:_MOST_NAMED])
            caption = f"The best so far of each island in the median run of {label}."
            yield Chart(name, caption, convergence_figure(panels, styles, "Evaluations of the island"))
        sharing = {dim: [cell for cell in group if len(results.rows("shares", cell))] for dim, group in groups.items()}
        for name, page in pages(f"shares_{label}", sharing):
            ends = [int(column(cell.runs, "evaluations").max()) for cell in page]
            shares = [
                (c.problem, *mean_shares(results.rows("shares", c), end)) for c, end in zip(page, ends, strict=True)
            ]
            caption = f"The share of the members that each producer of {label} held, as the mean over the runs."
            yield Chart(name, caption, shares_figure(shares))


def _median_run(cell: CellResults, rows: pa.Table) -> Panel:
    """One run, since the median over runs would make alike islands look the same."""
    ranked = sorted(zip(run_rank_keys(cell), cell.runs["run"].to_pylist(), strict=True))
    own = column(rows, "run") == ranked[(len(ranked) - 1) // 2][1]
    island = column(rows, "island")
    parts = {number: rows.filter(own & (island == number)) for number in np.unique(island[own]).tolist()}
    return cell.problem, {
        f"island {number}": band(run_curves(part, cell.problem, cell.tolerance), cell.problem)
        for number, part in parts.items()
    }
