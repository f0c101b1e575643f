"""Drawings of the best designs, from the plain data that a study stores."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from raysca.core.arrays import Floats
from raysca.report.figures.canvas import INK, SMALL, WIDTH
from raysca.report.figures.layout import add_colour_bar, new_figure
from raysca.report.figures.palette import looks
from raysca.store.manifest import ProblemInfo

Drawing = dict[str, Any]
_WIDTH = 0.72 * WIDTH
_MOST_NUMBERED = 30
_MOST_ROUTES_NAMED = 12
_AZIMUTH, _ELEVATION = math.radians(24), math.radians(20)  # of the view of a space truss
_OVERSTRESSED = 1 + 1e-9  # a stress ratio that exceeds 1 by more than rounding


def truss_figure(drawing: Drawing, problem: ProblemInfo) -> tuple[Figure, str]:
    """The figure and its caption."""
    points, nearness = _projected(np.array(drawing["nodes"], dtype=float))
    members = np.array(drawing["members"])
    areas = np.array(drawing["areas"], dtype=float)
    ratios = np.nan_to_num(np.abs(np.array(drawing["stress_ratios"], dtype=float)), nan=2, posinf=2)
    few = len(members) <= _MOST_NUMBERED
    height = _height(points, _WIDTH - 0.9, 3.6 if few else 5.5)
    figure = new_figure(_WIDTH, height + 0.1, [problem])
    axes = _bare_axes(figure, points, _WIDTH - 0.9, height)
    order = nearness[members].mean(axis=1).argsort(kind="stable")  # the far members first
    widths = (0.3 + (5.0 if few else 1.7) * np.sqrt(areas / (areas.max() or 1)))[order]
    colours = ListedColormap(colormaps["viridis"](np.linspace(0.85, 0, 40))).with_extremes(over="#D7191C")
    bars = LineCollection(list(points[members[order]]), linewidths=widths, cmap=colours, norm=Normalize(0, 1))
    bars.set(array=np.where(ratios > _OVERSTRESSED, ratios, ratios.clip(max=1))[order], capstyle="round")
    axes.add_collection(bars, autolim=False)
    axes.plot(*points[drawing["supports"]].T, ls="", marker="^", ms=9 if few else 4.5, color=INK)
    if few:
        axes.plot(*points.T, ls="", marker="o", ms=4.5, mfc="white", mec=INK, mew=0.7)
        for number, (start, end) in enumerate(points[members], 1):
            patch = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.85}
            x, y = start + 0.36 * (end - start)  # off the middle, where diagonals cross
            axes.text(x, y, str(number), size=SMALL, ha="center", va="center", bbox=patch)
    bar_height = min(height - 0.2, 2.2)
    extend = "max" if ratios.max() > _OVERSTRESSED else "neither"
    add_colour_bar(axes, bars, label="Stress ratio", extend=extend, shrink=bar_height / height, aspect=bar_height / 0.1)
    caption = "Colour is a member's stress as a share of its limit, in its worst load case; red exceeds it."
    return figure, f"{caption} Thicker members have larger sections, and triangles are supports."


def routes_figure(drawing: Drawing, problem: ProblemInfo) -> tuple[Figure, str]:
    """The figure and its caption."""
    points = np.array(drawing["coordinates"], dtype=float)[:, :2]
    routes = zip(drawing["routes"], drawing["lengths"], drawing["loads"], strict=True)
    named = {f"{i}: length {length:g}, load {load:g}": stops for i, (stops, length, load) in enumerate(routes, 1)}
    styles = looks(list(named))
    legend = [(look.line(marker=""), label) for label, look in styles.items()]
    height = _height(points, _WIDTH - 0.1, 3.8)
    figure = new_figure(_WIDTH, height + 0.1, [problem], legend if len(legend) <= _MOST_ROUTES_NAMED else [])
    axes = _bare_axes(figure, points, _WIDTH - 0.1, height)
    few = len(points) <= 2 * _MOST_NUMBERED
    for label, stops in named.items():
        look = styles[label]
        axes.add_artist(look.line(*points[[0, *stops, 0]].T, marker="", lw=1.3 if few else 0.7))
        dots = {"ms": 11, "mfc": "white", "mew": 1.0} if few else {"ms": 2.5}
        axes.plot(*points[stops].T, ls="", marker="o", color=look.colour, zorder=2.5, **dots)
    axes.plot(*points[0], marker="s", ms=11 if few else 6, color=INK, zorder=2.6)
    if few:
        for number, (x, y) in enumerate(points):
            colour = INK if number else "white"
            axes.text(x, y, str(number), size=SMALL, color=colour, ha="center", va="center_baseline")
    caption = "The square is the depot."
    if drawing["layout"] == "estimated":
        caption += " The instance has no coordinates: positions are estimated from its distances, and are not to scale."
    return figure, caption


DRAWERS: dict[str, Callable[[Drawing, ProblemInfo], tuple[Figure, str]]] = {
    "truss": truss_figure,
    "routes": routes_figure,
}


def _projected(nodes: Floats) -> tuple[Floats, Floats]:
    """Places on the paper, and how near each is to the viewer. In space, z points up."""
    flat_axes = np.flatnonzero(np.ptp(nodes, axis=0) == 0)
    if nodes.shape[1] == 3 and len(flat_axes):
        nodes = np.delete(nodes, flat_axes[-1], axis=1)
    if nodes.shape[1] == 2:
        return nodes, np.zeros(len(nodes))
    x, y, z = nodes.T
    across = x * math.cos(_AZIMUTH) + y * math.sin(_AZIMUTH)
    away = y * math.cos(_AZIMUTH) - x * math.sin(_AZIMUTH)
    up = z * math.cos(_ELEVATION) + away * math.sin(_ELEVATION)
    return np.column_stack([across, up]), z * math.sin(_ELEVATION) - away


def _height(points: Floats, width: float, most: float) -> float:
    across, up = np.ptp(points, axis=0)
    return float(np.clip(width * up / across, 1.4, most)) if across else most


def _bare_axes(figure: Figure, points: Floats, width: float, height: float) -> Axes:
    """Axes of about that size which hold the points, with one scale in both directions and room for markers."""
    axes = figure.add_subplot()
    axes.set_axis_off()
    axes.update_datalim(points)
    axes.margins(0.18 / width, 0.18 / height)
    axes.set_aspect("equal", adjustable="datalim")
    return axes
