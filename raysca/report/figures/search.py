"""Six views of one run, as in Hussien et al. (2023)."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from raysca.analysis.audits.trace import Landscape, Trace
from raysca.analysis.reading.cells import quantity
from raysca.core.arrays import Floats
from raysca.report.figures.canvas import FAINT, INK, SMALL, short
from raysca.report.figures.grid import Grid
from raysca.report.figures.scales import Scale, count_axis

_LEVELS = 14


def search_figure(trace: Trace, colour: str) -> Figure:
    problem = trace.cell.problem
    first, second, *_ = [*(short(name, 20) for name in problem.variables), *["x1", "x2"][len(problem.variables) :]]
    grid = Grid([problem] * 6, height=1.6)
    what, errors = quantity(problem).capitalize(), problem.optimum is not None
    if trace.landscape:
        _history(grid.panel(0, f"Search history: {second} against {first}", up=second), trace, trace.landscape)
    else:
        _series(grid.panel(0, "Search history", up=first), *trace.visited.T, color=colour, ls="", marker="o", ms=1.2)
    lines = [
        ("Trajectory of the first member", first, trace.trajectory, False),
        ("Mean fitness", what, trace.mean_fitness, True),
        ("Best so far", what, trace.best, True),
        ("Diversity", "Share of the range", trace.diversity, False),
    ]
    for index, (title, up, values, result) in enumerate(lines, 1):
        scale = Scale.covering(values, errors) if result else None
        _series(grid.panel(index, title, "Evaluations", up), trace.evaluations, values, scale, color=colour, lw=0.8)
    axes = grid.panel(5, "Exploration and exploitation", "Evaluations", "Percent")
    _series(axes, trace.evaluations, trace.exploration, Scale(0, 112), color=colour, label="Exploration")
    axes.plot(trace.evaluations, 100 - trace.exploration, color=FAINT, ls="--", label="Exploitation")
    axes.legend(
        loc="upper center",
        ncols=2,
        fontsize=SMALL - 1,
        handlelength=1,
        columnspacing=0.6,
        borderpad=0,
        borderaxespad=0,
        handletextpad=0.3,
    )
    return grid.canvas.figure


def _series(axes: Axes, evaluations: Floats, values: Floats, scale: Scale | None = None, **style: Any) -> None:
    scale = scale or _linear(values)
    known = np.isfinite(values)
    axes.plot(evaluations[known], scale.place(values[known]), **style)
    scale.apply(axes, "y")
    count_axis(axes, evaluations[-1])


def _linear(values: Floats) -> Scale:
    low, high = float(values.min()), float(values.max())
    return Scale(low, high) if low < high else Scale.covering(values, False)


def _history(axes: Axes, trace: Trace, landscape: Landscape) -> None:
    """Each shade covers an equal area, so that a landscape of any scale shows its shape."""
    heights = landscape.heights
    known = np.isfinite(heights)
    if landscape.constrained:
        axes.patch.set(hatch="/////", edgecolor="#cccccc")
    if known.any() and np.ptp(landscape.x) and np.ptp(landscape.y):
        places = np.searchsorted(np.sort(heights[known]), heights) / known.sum()
        shades = np.ma.masked_array(places, ~known)
        axes.contourf(landscape.x, landscape.y, shades, np.linspace(0, 1, _LEVELS), cmap="Greys", vmin=-0.1, vmax=2)
    spent, x, y = trace.visited.T
    axes.scatter(x, y, s=1.3, c=spent, cmap="plasma_r", linewidths=0, vmin=-0.1 * spent[-1])
    axes.plot(*trace.best_x[:2], marker="*", ms=8, mfc="white", mec=INK, mew=0.6, clip_on=False)
    for side, values in (("x", landscape.x), ("y", landscape.y)):
        _linear(values).apply(axes, side, grid=False)
