"""The best so far against evaluations: of algorithms, and of the islands of one run."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from raysca.analysis.reading.cells import quantity
from raysca.analysis.statistics.curves import Band
from raysca.core.arrays import Bools, Ints
from raysca.report.figures.canvas import FAINT, title_of
from raysca.report.figures.grid import Grid
from raysca.report.figures.palette import Look
from raysca.report.figures.rulers import ruler
from raysca.report.figures.scales import Scale, count_axis
from raysca.store.manifest import ProblemInfo

MOST_BANDS = 8
MOST_COLOURED = 20
CROWDED_PER_PAGE = 6
_MOST_IN_SMALL_PANEL = 11
BACKGROUND: dict[str, Any] = {"color": "#c4c4c4", "lw": 0.5, "zorder": 1.5}
_START = 0.005  # of the budget; the first few points are far worse than all others, and would flatten the rest

Panel = tuple[ProblemInfo, dict[str, Band]]


def legend_entries(looks: dict[str, Look], present: set[str]) -> list[tuple[Artist, str]]:
    """Whatever has no look is drawn in grey."""
    entries: list[tuple[Artist, str]] = [(look.line(), label) for label, look in looks.items() if label in present]
    if others := len(present - looks.keys()):
        entries.append((Line2D([], [], **BACKGROUND), f"{others} others"))
    return entries


def crowded(lines: int, panels: int = CROWDED_PER_PAGE) -> bool:
    """Many coloured lines need larger panels."""
    return _MOST_IN_SMALL_PANEL < lines <= MOST_COLOURED and panels <= CROWDED_PER_PAGE


def convergence_figure(panels: Sequence[Panel], looks: dict[str, Look], across: str = "Evaluations") -> Figure:
    present = {label for _, bands in panels for label in bands}
    columns = 2 if crowded(len(present), len(panels)) else 3
    grid = Grid([problem for problem, _ in panels], legend_entries(looks, present), columns=columns)
    for index, (problem, bands) in enumerate(panels):
        axes = grid.panel(index, title_of(problem), across, quantity(problem).capitalize())
        draw_curves(axes, problem, bands, looks, len(present) <= MOST_BANDS)
    return grid.canvas.figure


def draw_curves(axes: Axes, problem: ProblemInfo, bands: dict[str, Band], looks: dict[str, Look], shade: bool) -> None:
    end = max(int(band.evaluations[-1]) for band in bands.values())
    count_axis(axes, end)
    seen = [band.median[band.evaluations >= _START * band.evaluations[-1]] for band in bands.values()]
    ends = [side[-1:] for band in bands.values() for side in (band.better, band.worse) if shade]
    values = np.concatenate([*seen, *ends])
    if not np.isfinite(np.concatenate(seen)).any():
        ruler(axes, "y", {})
        axes.text(0.5, 0.5, "mostly infeasible", color=FAINT, ha="center", transform=axes.transAxes)
        return
    scale = Scale.covering(values, problem.optimum is not None)
    scale.apply(axes, "y")
    for label, band in bands.items():
        kept = _spaced(band.evaluations) & np.isfinite(band.median)
        x, median = band.evaluations[kept], scale.place(band.median[kept])
        if label not in looks:
            axes.add_artist(Line2D(x, median, **BACKGROUND))
            continue
        axes.add_artist(looks[label].line(x, median, lw=1.0 if shade else 0.8))
        if shade and len(x) > 1 and (band.better != band.worse).any():
            edge = np.concatenate([scale.place(band.better[kept]), scale.place(band.worse[kept])[::-1]])
            outline = np.column_stack([np.concatenate([x, x[::-1]]), edge])
            axes.add_artist(Polygon(outline, fc=looks[label].colour, lw=0, alpha=0.15))


def _spaced(counts: Ints) -> Bools:
    """The last point of each percent: more cannot be seen, and only make the file larger."""
    percent = np.where(counts < _START * counts[-1], 0, np.ceil(100 * (counts / counts[-1]) - 1e-9))
    return np.append(np.diff(percent) > 0, True)
