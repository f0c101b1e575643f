"""Measured over published error, for each cell of some published columns."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from raysca.analysis.audits.published.evidence import Evidence
from raysca.analysis.audits.published.reproduction import Column
from raysca.analysis.statistics.wilcoxon import ALPHA
from raysca.core.arrays import Floats
from raysca.report.figures.canvas import FAINT, INK, WIDTH
from raysca.report.figures.layout import new_figure
from raysca.report.figures.scales import power_label

COLUMNS_PER_FIGURE = 6
_PANEL_HEIGHT = 1.15  # inches
_REACHES = (2, 10, 100, 10_000)  # the factors at which an axis may end
_SHORT_LABEL = 4  # characters, which fit side by side
_COLOURS = {"Differs": "#D55E00", "No difference found": INK, "Tie": "#BBBBBB"}


def published_figure(columns: Sequence[Column]) -> Figure:
    """The y axis holds exponents, since a ratio may exceed any float."""
    legend = [(Line2D([], [], marker="o", **_style(kind)), kind) for kind in _COLOURS]
    figure = new_figure(WIDTH, _PANEL_HEIGHT * len(columns) + 0.3, legend=legend)
    for axes, column in zip(figure.subplots(len(columns), squeeze=False)[:, 0], columns, strict=True):
        _draw(axes, column)
    figure.supylabel("Measured / published", size="medium")
    return figure


def _draw(axes: Axes, column: Column) -> None:
    cells = [each.evidence for each in column.comparisons if each.evidence]
    rows = [each.row for each in column.comparisons if each.evidence]
    reach = _reach(cells)
    edge = math.log10(reach)
    exponents = _exponents([cell.ratio for cell in cells])
    kinds = np.array([_kind(cell) for cell in cells])
    for kind in _COLOURS:
        for marker, is_there in (("o", abs(exponents) <= edge), ("^", exponents > edge), ("v", exponents < -edge)):
            places = np.flatnonzero((kinds == kind) & is_there)
            axes.add_artist(Line2D(places, exponents[places].clip(-edge, edge), marker=marker, **_style(kind)))
    intervals = {place: cell.interval for place, cell in enumerate(cells) if cell.interval}
    ends = _exponents(list(intervals.values())).reshape(-1, 2).clip(-2 * edge, 2 * edge)
    axes.vlines(list(intervals), ends[:, 0], ends[:, 1], color=FAINT, lw=0.6, zorder=1)
    axes.axhline(0, color=FAINT, lw=0.5, zorder=0)

    axes.set_title(f"{column.algorithm}, {column.group}: {column.verdict.verdict}", loc="left")
    axes.set_ylim(-1.15 * edge, 1.15 * edge)
    labels = [f"1/{reach}", "1", str(reach)] if edge < 3 else [power_label(-edge), "1", power_label(edge)]
    axes.set_yticks([-edge, 0, edge], labels)
    axes.yaxis.grid(True)
    names = [row.problem.rpartition("/")[2] for row in rows]
    if len({row.dim for row in rows}) > 1 and len(set(names)) < len(names):
        names = [f"{name}, D = {row.dim}" for name, row in zip(names, rows, strict=True)]
    slanted: dict[str, Any] = {"rotation": 30, "ha": "right"} if max(map(len, names)) > _SHORT_LABEL else {}
    axes.set_xticks(range(len(names)), names, **slanted)
    axes.set_xlim(-0.6, len(names) - 0.4)


def _reach(cells: list[Evidence]) -> int:
    """The least that shows four in five of the ratios."""
    needed = np.quantile(abs(_exponents([cell.ratio for cell in cells])), 0.8)
    return next((reach for reach in _REACHES if needed <= math.log10(reach)), _REACHES[-1])


def _exponents(ratios: ArrayLike) -> Floats:
    return np.log10(np.clip(np.array(ratios, dtype=float), 1e-300, 1e300))


def _kind(cell: Evidence) -> str:
    if cell.score is None:
        return "Tie"
    return "Differs" if cell.p < ALPHA else "No difference found"


def _style(kind: str) -> dict[str, Any]:
    face = "white" if kind == "No difference found" else _COLOURS[kind]
    return {"ls": "", "ms": 3.8, "mew": 0.7, "color": _COLOURS[kind], "mfc": face, "zorder": 3}
