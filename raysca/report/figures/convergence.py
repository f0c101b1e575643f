"""The best so far against evaluations: of algorithms, and of the islands of one run."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from raysca.analysis.reading.cells import quantity
from raysca.analysis.statistics.curves import Band
from raysca.core.arrays import Bools, Ints
from raysca.report.figures.canvas import FAINT
from raysca.report.figures.grid import Grid
from raysca.report.figures.labels import problem_title
from raysca.report.figures.layout import LegendEntry
from raysca.report.figures.palette import Look
from raysca.report.figures.scales import Scale, set_evaluations_axis
from raysca.store.manifest import ProblemInfo

MOST_BANDS = 8
MOST_COLOURED = 20
CROWDED_PER_PAGE = 6
_MOST_IN_SMALL_PANEL = 11
BACKGROUND: dict[str, Any] = {"color": "#c4c4c4", "lw": 0.5, "zorder": 1.5}
_SKIPPED_START = 0.005  # of the budget; the first few points are far worse than all others, and would flatten the rest

Panel = tuple[ProblemInfo, dict[str, Band]]


def legend_entries(looks: dict[str, Look], present: set[str]) -> list[LegendEntry]:
    """Whatever has no look is drawn in grey."""
    entries: list[LegendEntry] = [(look.line(), label) for label, look in looks.items() if label in present]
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
        axes = grid.panel(index, problem_title(problem), across, quantity(problem).capitalize())
        draw_curves(axes, problem, bands, looks, shade=len(present) <= MOST_BANDS)
    return grid.figure


def draw_curves(axes: Axes, problem: ProblemInfo, bands: dict[str, Band], looks: dict[str, Look], shade: bool) -> None:
    end = max(int(band.evaluations[-1]) for band in bands.values())
    set_evaluations_axis(axes, end)
    # The scale covers the medians after the start, and the final quartiles.
    seen = [band.median[band.evaluations >= _SKIPPED_START * band.evaluations[-1]] for band in bands.values()]
    ends = [np.array([band.better[-1], band.worse[-1]]) for band in bands.values()] if shade else []
    if not np.isfinite(np.concatenate(seen)).any():
        axes.set_yticks([])
        axes.text(0.5, 0.5, "mostly infeasible", color=FAINT, ha="center", transform=axes.transAxes)
        return
    scale = Scale.covering(np.concatenate(seen + ends), errors=problem.optimum is not None)
    scale.apply(axes, "y")
    for label, band in bands.items():
        kept = _last_of_each_percent(band.evaluations) & np.isfinite(band.median)
        x, median = band.evaluations[kept], scale.place(band.median[kept])
        if label not in looks:
            axes.add_artist(Line2D(x, median, **BACKGROUND))
            continue
        axes.add_artist(looks[label].line(x, median, lw=1.0 if shade else 0.8))
        if shade and len(x) > 1 and (band.better != band.worse).any():
            edge = np.concatenate([scale.place(band.better[kept]), scale.place(band.worse[kept])[::-1]])
            outline = np.column_stack([np.concatenate([x, x[::-1]]), edge])
            axes.add_artist(Polygon(outline, fc=looks[label].colour, lw=0, alpha=0.15))


def _last_of_each_percent(counts: Ints) -> Bools:
    """Which checkpoints to draw: more than one in a percent of the budget cannot be seen, and enlarge the file."""
    percent = np.where(counts < _SKIPPED_START * counts[-1], 0, np.ceil(100 * (counts / counts[-1]) - 1e-9))
    return np.append(np.diff(percent) > 0, True)
