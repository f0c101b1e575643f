"""Box plots of the final results. They lie flat, so that any number of names can be read."""

from collections.abc import Sequence
from typing import NamedTuple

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
from raysca.core.arrays import Floats
from raysca.report.figures.canvas import FAINT, INK, SMALL
from raysca.report.figures.grid import PER_PAGE, TITLE_AND_TICKS, Grid
from raysca.report.figures.labels import max_width, problem_title, shorten
from raysca.report.figures.palette import Look
from raysca.report.figures.scales import Scale
from raysca.store.manifest import ProblemInfo

_ROW_HEIGHT, _MIN_PANEL_HEIGHT, _PAGE_HEIGHT = 0.125, 0.7, 8.6  # inches
_HALF_BOX = 0.33  # of a row


class _Box(NamedTuple):
    """Places on the axis."""

    low_whisker: float
    q1: float
    median: float
    q3: float
    high_whisker: float
    outliers: Floats


def boxes_per_page(algorithms: int) -> int:
    rows = int(_PAGE_HEIGHT / (_panel_height(algorithms) + TITLE_AND_TICKS))
    return min(PER_PAGE, 3 * max(rows, 1))


def _panel_height(algorithms: int) -> float:
    return max(_ROW_HEIGHT * algorithms, _MIN_PANEL_HEIGHT)


def box_figure(panels: Sequence[list[CellResults]], order: list[str], looks: dict[str, Look]) -> Figure:
    """A panel for the cells of each problem, with a row for each algorithm in `order`."""
    names = [shorten(label) for label in order]
    problems = [cells[0].problem for cells in panels]
    grid = Grid(problems, height=_panel_height(len(order)), margin=0.1, names_width=max_width(names, SMALL) + 0.03)
    mixed = len({quantity(problem) for problem in problems}) > 1
    for index, (problem, cells) in enumerate(zip(problems, panels, strict=True)):
        if mixed:
            axes = grid.panel(index, f"{problem_title(problem)} ({quantity(problem)})")
        else:
            axes = grid.panel(index, problem_title(problem), f"Final {quantity(problem)}")
        if index % grid.columns == 0:
            axes.set_yticks(range(len(names)), names)
            axes.tick_params(axis="y", length=0)
        else:
            axes.yaxis.set_visible(False)
        axes.set_ylim(len(order) - 0.4, -0.6)
        _draw_panel(axes, problem, {order.index(cell.algorithm): cell for cell in cells}, looks)
    return grid.figure


def _draw_panel(axes: Axes, problem: ProblemInfo, rows: dict[int, CellResults], looks: dict[str, Look]) -> None:
    samples = {row: np.sort(feasible_results(cell.runs, problem)) for row, cell in rows.items()}
    values = np.concatenate(list(samples.values()))
    scale = Scale.covering(values, errors=problem.optimum is not None)
    if len(values):
        scale.apply(axes, "x")
    else:
        axes.set_xticks([])
    for row, sample in samples.items():
        infeasible = len(rows[row].runs) - len(sample)
        if infeasible:
            _note_infeasible(axes, row, infeasible, scale.place(sample), scale)
    boxes = {row: _box(sample, scale) for row, sample in samples.items() if len(sample)}
    _draw_boxes(axes, boxes, [looks[rows[row].algorithm].colour for row in boxes])


def _note_infeasible(axes: Axes, row: int, count: int, places: Floats, scale: Scale) -> None:
    """At the end of the row where the feasible runs leave more room."""
    on_right = len(places) == 0 or scale.high - places[-1] > places[0] - scale.low
    x, align = (1, "right") if on_right else (0.02, "left")
    along_row = axes.get_yaxis_transform()
    axes.text(x, row, f"{count} infeasible", size=SMALL - 1.5, color=FAINT, ha=align, va="center", transform=along_row)


def _box(ordered: Floats, scale: Scale) -> _Box:
    """The quartiles are those of the values, as in the tables. Whiskers reach 1.5 box lengths on the scale shown."""
    q1, median, q3 = scale.place(np.array([quantile(ordered, share) for share in (0.25, 0.5, 0.75)]))
    places = scale.place(ordered)
    reach = 1.5 * (q3 - q1)
    near = (places >= q1 - reach) & (places <= q3 + reach)
    return _Box(places[near].min(initial=q1), q1, median, q3, places[near].max(initial=q3), np.unique(places[~near]))


def _draw_boxes(axes: Axes, boxes: dict[int, _Box], colours: list[str]) -> None:
    """As four artists in all. Axes.bxp makes five of each box, which adds about 0.7 s to a report of 30 problems."""
    rectangles, whiskers, medians, outliers = [], [], [], []
    for row, box in boxes.items():
        top, bottom = row - _HALF_BOX, row + _HALF_BOX
        rectangles.append([(box.q1, top), (box.q3, top), (box.q3, bottom), (box.q1, bottom)])
        whiskers.append([(box.low_whisker, row), (box.q1, row)])
        whiskers.append([(box.q3, row), (box.high_whisker, row)])
        medians.append([(box.median, top), (box.median, bottom)])
        outliers += [(place, row) for place in box.outliers]
    faces = [to_rgba(colour, 0.45) for colour in colours]
    for collection in (
        PolyCollection(rectangles, facecolors=faces, edgecolors=colours, linewidths=0.6),
        LineCollection(whiskers, colors=np.repeat(colours, 2).tolist(), linewidths=0.7),
        LineCollection(medians, colors=INK, linewidths=1.0),
    ):
        axes.add_collection(collection, autolim=False)
    axes.add_artist(Line2D(*np.reshape(outliers, (-1, 2)).T, ls="", marker="o", ms=1.8, color=FAINT))
