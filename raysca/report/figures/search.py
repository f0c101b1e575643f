"""Six views of one run, as in Hussien et al. (2023)."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from raysca.analysis.audits.trace import Landscape, Trace
from raysca.analysis.reading.cells import quantity
from raysca.core.arrays import Floats
from raysca.report.figures.canvas import FAINT, INK, SMALL
from raysca.report.figures.grid import Grid
from raysca.report.figures.labels import shorten
from raysca.report.figures.scales import Scale, set_evaluations_axis

_LEVELS = 14


def search_figure(trace: Trace, colour: str) -> Figure:
    problem = trace.cell.problem
    names = [shorten(name, 20) for name in problem.variables]
    first = names[0] if names else "x1"
    second = names[1] if len(names) > 1 else "x2"
    grid = Grid([problem] * 6, height=1.6)
    what = quantity(problem).capitalize()
    errors = problem.optimum is not None
    if trace.landscape:
        axes = grid.panel(0, f"Search history: {second} against {first}", ylabel=second)
        _history(axes, trace, trace.landscape)
    else:
        axes = grid.panel(0, "Search history", ylabel=first)
        spent, visited = trace.visited.T
        _series(axes, spent, visited, _linear(visited), color=colour, ls="", marker="o", ms=1.2)
    lines = [
        ("Trajectory of the first member", first, trace.trajectory, _linear(trace.trajectory)),
        ("Mean fitness", what, trace.mean_fitness, Scale.covering(trace.mean_fitness, errors)),
        ("Best so far", what, trace.best, Scale.covering(trace.best, errors)),
        ("Diversity", "Share of the range", trace.diversity, _linear(trace.diversity)),
    ]
    for index, (title, ylabel, values, scale) in enumerate(lines, 1):
        axes = grid.panel(index, title, "Evaluations", ylabel)
        _series(axes, trace.evaluations, values, scale, color=colour, lw=0.8)
    axes = grid.panel(5, "Exploration and exploitation", "Evaluations", "Percent")
    with_room_for_legend = Scale(0, 112)
    _series(axes, trace.evaluations, trace.exploration, with_room_for_legend, color=colour, label="Exploration")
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
    return grid.figure


def _series(axes: Axes, evaluations: Floats, values: Floats, scale: Scale, **style: Any) -> None:
    known = np.isfinite(values)
    axes.plot(evaluations[known], scale.place(values[known]), **style)
    scale.apply(axes, "y")
    set_evaluations_axis(axes, evaluations[-1])


def _linear(values: Floats) -> Scale:
    return Scale.linear(values.min(), values.max())


def _history(axes: Axes, trace: Trace, landscape: Landscape) -> None:
    """Each shade covers an equal area, so that a landscape of any scale shows its shape."""
    heights = landscape.heights
    known = np.isfinite(heights)
    if landscape.constrained:
        axes.patch.set(hatch="/////", edgecolor="#cccccc")
    if known.any() and np.ptp(landscape.x) and np.ptp(landscape.y):
        quantiles = np.searchsorted(np.sort(heights[known]), heights) / known.sum()
        shades = np.ma.masked_array(quantiles, ~known)
        axes.contourf(landscape.x, landscape.y, shades, np.linspace(0, 1, _LEVELS), cmap="Greys", vmin=-0.1, vmax=2)
    spent, x, y = trace.visited.T
    axes.scatter(x, y, s=1.3, c=spent, cmap="plasma_r", linewidths=0, vmin=-0.1 * spent[-1])
    axes.plot(*trace.best_x[:2], marker="*", ms=8, mfc="white", mec=INK, mew=0.6, clip_on=False)
    for side, values in (("x", landscape.x), ("y", landscape.y)):
        _linear(values).apply(axes, side, grid=False)
