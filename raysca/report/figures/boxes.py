"""Box plots of the final results. They lie flat, so that any number of names can be read."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.reading.cells import quantity
from raysca.analysis.statistics.moments import quantile
from raysca.analysis.statistics.summary import feasible_results
from raysca.report.figures.canvas import FAINT, INK, SMALL, short, title_of, widest
from raysca.report.figures.grid import PER_PAGE, Grid
from raysca.report.figures.palette import Look
from raysca.report.figures.rulers import ruler
from raysca.report.figures.scales import Scale

_ROW, _LOWEST, _PAGE = 0.125, 0.7, 8.6  # inches
_HALF = 0.33  # of a row


def boxes_per_page(algorithms: int) -> int:
    return min(PER_PAGE, 3 * max(int(_PAGE / (_height(algorithms) + 0.44)), 1))


def _height(algorithms: int) -> float:
    return max(_ROW * algorithms, _LOWEST)


def box_figure(panels: Sequence[list[CellResults]], order: list[str], looks: dict[str, Look]) -> Figure:
    names = [short(label) for label in order]
    problems = [cells[0].problem for cells in panels]
    grid = Grid(problems, height=_height(len(order)), margin=0.1, names=widest(names, SMALL) + 0.03)
    mixed = len({quantity(problem) for problem in problems}) > 1
    for index, (problem, cells) in enumerate(zip(problems, panels, strict=True)):
        title = title_of(problem) + f" ({quantity(problem)})" * mixed
        axes = grid.panel(index, title, "" if mixed else f"Final {quantity(problem)}")
        first = index % grid.columns == 0
        ruler(axes, "y", dict(enumerate(names)) if first else {}, marks=False)
        axes.set_ylim(len(order) - 0.4, -0.6)
        _draw(axes, {order.index(cell.algorithm): cell for cell in cells}, looks)
    return grid.canvas.figure


def _draw(axes: Axes, rows: dict[int, CellResults], looks: dict[str, Look]) -> None:
    samples = {row: np.sort(feasible_results(cell.runs, cell.problem)) for row, cell in rows.items()}
    values = np.concatenate(list(samples.values()))
    scale = Scale.covering(values, next(iter(rows.values())).problem.optimum is not None)
    if len(values):
        scale.apply(axes, "x")
    else:
        axes.set_xticks([])
    boxes, colours, whiskers, medians, outliers = [], [], [], [], []
    for row, sample in samples.items():
        if failed := len(rows[row].runs) - len(sample):
            right = not len(sample) or scale.place(sample[-1:])[0] - scale.low < scale.high - scale.place(sample)[0]
            at: dict[str, Any] = {
                "x": 1 if right else 0.02,
                "ha": "right" if right else "left",
                "transform": axes.get_yaxis_transform(),
            }
            axes.text(y=row, s=f"{failed} infeasible", size=SMALL - 1.5, color=FAINT, va="center", **at)
        if not len(sample):
            continue
        quartiles = np.array([quantile(sample, share) for share in (0.25, 0.5, 0.75)])
        low, middle, high = scale.place(quartiles)
        places = scale.place(sample)
        near = (places >= low - 1.5 * (high - low)) & (places <= high + 1.5 * (high - low))
        first, last = places[near].min(initial=low), places[near].max(initial=high)
        boxes.append([(low, row - _HALF), (high, row - _HALF), (high, row + _HALF), (low, row + _HALF)])
        colours.append(looks[rows[row].algorithm].colour)
        whiskers += [[(first, row), (low, row)], [(high, row), (last, row)]]
        medians.append([(middle, row - _HALF), (middle, row + _HALF)])
        outliers += [(place, row) for place in np.unique(places[~near])]
    faces = [to_rgba(colour, 0.45) for colour in colours]
    for collection in (
        PolyCollection(boxes, facecolors=faces, edgecolors=colours, linewidths=0.6),
        LineCollection(whiskers, colors=np.repeat(colours, 2).tolist(), linewidths=0.7),
        LineCollection(medians, colors=INK, linewidths=1.0),
    ):
        axes.add_collection(collection, autolim=False)
    axes.add_artist(Line2D(*np.reshape(outliers, (-1, 2)).T, ls="", marker="o", ms=1.8, color=FAINT))
