"""Pictures of the ranking: the critical-difference diagram and the heat map."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from raysca.analysis.statistics.friedman import Friedman
from raysca.analysis.statistics.ranking import Ranking
from raysca.report.figures.canvas import FAINT, INK, SMALL, WIDTH, Canvas, short, title_of, widest
from raysca.report.figures.palette import Look
from raysca.report.figures.rulers import Labels, ruler


def critical_difference_figure(ranking: Ranking, test: Friedman, looks: dict[str, Look]) -> Figure:
    """After Demsar (2006). Heights are in inches below the axis."""
    order, means, k = ranking.order, ranking.means, len(ranking.algorithms)
    bars = [(means[order[first]], means[order[last]]) for first, last in test.groups(order)]
    half, top = math.ceil(k / 2), 0.55
    start = 0.2 + 0.065 * len(bars)
    depth = start + 0.15 * half
    names = {label: f"{short(label)} ({means[label]:.2f})" for label in order}
    side = widest(list(names.values())) + 0.3
    width = min(WIDTH, 2 * side + max(3.0, 0.3 * k))
    canvas = Canvas(width, top + depth, ranking.problems)
    axes = canvas.axes(side, top, width - 2 * side, depth)
    axes.set(xlim=(1, k), ylim=(depth, 0), yticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, color=INK, linewidth=0.8)
    axes.xaxis.tick_top()
    ticks = [rank for rank in range(1, k + 1) if k <= 20 or rank == 1 or rank % 5 == 0]
    axes.set_xticks(ticks)
    inch = (k - 1) / (width - 2 * side)
    for place, label in enumerate(order):
        left = place < half
        y = start + 0.15 * (place if left else k - 1 - place)
        edge, way = (1, -1) if left else (k, 1)
        look = looks[label]
        x = [means[label], means[label], edge + way * 0.12 * inch]
        axes.add_artist(look.line(x, [0, y, y], ls="-", lw=0.9, markevery=[2], ms=4, clip_on=False))
        axes.text(edge + way * 0.2 * inch, y, names[label], ha="right" if left else "left", va="center")
    reach = 0.03 * inch
    joined = [[(low - reach, y), (high + reach, y)] for i, (low, high) in enumerate(bars) for y in [0.1 + 0.065 * i]]
    axes.add_collection(LineCollection(joined, colors=INK, linewidths=2.2, zorder=3, clip_on=False), autolim=False)
    critical = test.critical_difference
    if critical <= k - 1:
        axes.plot([1, 1 + critical], [-0.27] * 2, color=INK, marker="|", ms=4, mew=0.8, lw=0.8, clip_on=False)
    axes.text(1, -0.36, f"Critical difference {critical:.2f}", size=SMALL)
    axes.text(k, -0.36, "Mean rank", size=SMALL, color=FAINT, ha="right")
    return canvas.figure


def heat_map_figure(ranking: Ranking, order: list[str]) -> Figure:
    ranks = ranking.ranks[:, [ranking.algorithms.index(label) for label in order]]
    n, k = ranks.shape
    rows, columns = [title_of(problem) for problem in ranking.problems], [short(label) for label in order]
    left, longest = widest(rows, SMALL) + 0.12, widest(columns, SMALL)
    pitch = min(0.68, (WIDTH - left - 0.65) / k)
    upright = longest > pitch - 0.04
    top, height = 0.12 + (longest if upright else 0.1), 0.16 * n
    bar = min(max(height, 0.45), 1.6)
    canvas = Canvas(left + pitch * k + 0.65, top + max(height, bar) + 0.08, ranking.problems)
    axes = canvas.axes(left, top, pitch * k, height)
    mesh = axes.pcolormesh(
        ranks, cmap=colormaps["YlGnBu_r"].resampled(2 * k - 1), vmin=1, vmax=k, edgecolors="white", linewidth=0.4
    )
    axes.set_ylim(n, 0)
    axes.xaxis.tick_top()
    axes.tick_params(length=0)
    axes.tick_params(axis="x", labelrotation=90 * upright)
    axes.spines[:].set_visible(False)
    axes.set_xticks(np.arange(k) + 0.5, columns)
    ruler(axes, "y", {row + 0.5: name for row, name in enumerate(rows)}, marks=False)
    if pitch > 0.23:
        dark = ranks - 1 < 0.42 * (k - 1)
        for colour, cells in (("white", dark), (INK, ~dark)):
            numbers = [(column + 0.5, row + 0.5, f"{ranks[row, column]:g}") for row, column in np.argwhere(cells)]
            axes.add_artist(Labels(axes, numbers, colour))
    canvas.colour_bar(mesh, left + pitch * k + 0.12, top, bar, ticks=[1, k]).invert_yaxis()
    canvas.text(left + pitch * k + 0.46, top + bar / 2, "Rank", rotation=90, size=SMALL)
    return canvas.figure
