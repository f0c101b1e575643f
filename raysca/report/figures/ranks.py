"""Pictures of the ranking: the critical-difference diagram and the heat map."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from raysca.analysis.statistics.friedman import Friedman
from raysca.analysis.statistics.ranking import Ranking
from raysca.report.figures.canvas import FAINT, INK, SMALL, WIDTH
from raysca.report.figures.labels import max_width, problem_title, shorten
from raysca.report.figures.layout import add_colour_bar, new_figure
from raysca.report.figures.palette import Look

# In inches.
_BAR_PITCH, _NAME_PITCH = 0.065, 0.15
_CELL_HEIGHT, _MAX_CELL_WIDTH, _MIN_NUMBERED_WIDTH = 0.16, 0.68, 0.23
_COLOUR_BAR_ROOM = 0.65


def critical_difference_figure(ranking: Ranking, test: Friedman, looks: dict[str, Look]) -> Figure:
    """After Demsar (2006). x is the mean rank, and y is about inches below the axis."""
    order, means = ranking.order, ranking.means
    k = len(order)
    names = {label: f"{shorten(label)} ({means[label]:.2f})" for label in order}
    groups = test.groups(order)
    on_left = math.ceil(k / 2)
    first_name_y = 0.2 + _BAR_PITCH * len(groups)
    depth = first_name_y + _NAME_PITCH * on_left
    width = min(WIDTH, 2 * max_width(list(names.values())) + 0.6 + max(3.0, 0.3 * k))
    figure = new_figure(width, depth + 0.55, ranking.problems)

    overhang = 0.04 * (k - 1)
    left, right = 1 - overhang, k + overhang
    axes = figure.add_subplot(xlim=(left, right), ylim=(depth, 0), yticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, color=INK, linewidth=0.8, bounds=(1, k))
    axes.xaxis.tick_top()
    axes.set_xticks(range(1, k + 1) if k <= 20 else [1, *range(5, k + 1, 5)])

    for place, label in enumerate(order):
        if place < on_left:
            edge, row, align, gap = left, place, "right", -6
        else:
            edge, row, align, gap = right, k - 1 - place, "left", 6
        y = first_name_y + _NAME_PITCH * row
        x = [means[label], means[label], edge]
        axes.add_artist(looks[label].line(x, [0, y, y], ls="-", lw=0.9, markevery=[2], ms=4, clip_on=False))
        axes.annotate(
            names[label], (edge, y), (gap, 0), textcoords="offset points", ha=align, va="center", annotation_clip=False
        )
    for row, (first, last) in enumerate(groups):
        start, end = means[order[first]] - overhang / 4, means[order[last]] + overhang / 4
        axes.hlines(0.1 + _BAR_PITCH * row, start, end, colors=INK, linewidths=2.2, zorder=3)

    critical = test.critical_difference
    above_ticks = offset_copy(axes.get_xaxis_transform(), figure, y=0.27)
    if critical <= k - 1:
        axes.plot(
            [1, 1 + critical], [1, 1], "|-", color=INK, ms=4, mew=0.8, lw=0.8, transform=above_ticks, clip_on=False
        )
    above_that = offset_copy(above_ticks, figure, y=0.09)
    axes.text(1, 1, f"Critical difference {critical:.2f}", size=SMALL, transform=above_that)
    axes.text(k, 1, "Mean rank", size=SMALL, color=FAINT, ha="right", transform=above_that)
    return figure


def heat_map_figure(ranking: Ranking, order: list[str]) -> Figure:
    """A row per problem, and a column per algorithm in `order`."""
    ranks = ranking.ranks[:, [ranking.algorithms.index(label) for label in order]]
    n, k = ranks.shape
    row_names = [problem_title(problem) for problem in ranking.problems]
    column_names = [shorten(label) for label in order]
    beside = max_width(row_names, SMALL) + 0.12 + _COLOUR_BAR_ROOM
    cell_width = min(_MAX_CELL_WIDTH, (WIDTH - beside) / k)
    name_width = max_width(column_names, SMALL)
    rotated = name_width > cell_width - 0.04
    header = name_width if rotated else 0.1
    height = max(_CELL_HEIGHT * n, 0.45)
    figure = new_figure(beside + cell_width * k, header + height + 0.2, ranking.problems)

    axes = figure.add_subplot()
    shades = colormaps["YlGnBu_r"].resampled(2 * k - 1)  # ties give half ranks
    mesh = axes.pcolormesh(ranks, cmap=shades, vmin=1, vmax=k, edgecolors="white", linewidth=0.4)
    axes.set_ylim(n, 0)
    axes.xaxis.tick_top()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set_xticks(np.arange(k) + 0.5, column_names, rotation=90 if rotated else 0)
    axes.set_yticks(np.arange(n) + 0.5, row_names)
    if cell_width > _MIN_NUMBERED_WIDTH:
        for (row, column), rank in np.ndenumerate(ranks):
            colour = "white" if rank - 1 < 0.42 * (k - 1) else INK
            x, y = column + 0.5, row + 0.5
            axes.text(x, y, f"{rank:g}", color=colour, size=SMALL, ha="center", va="center_baseline", in_layout=False)
    bar_height = min(height, 1.6)
    bar = add_colour_bar(axes, mesh, ticks=[1, k], shrink=bar_height / height, aspect=bar_height / 0.1, anchor=(0, 1))
    bar.set_label("Rank", size=SMALL)
    bar.ax.invert_yaxis()
    return figure
