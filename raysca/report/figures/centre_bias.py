"""The centre-bias audit: how much each algorithm's error grows when the optimum is moved."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from raysca.analysis.audits.centre_bias import BIASED, CONFIDENCE, THRESHOLD, Audit, names
from raysca.report.figures.canvas import FAINT, INK, WIDTH
from raysca.report.figures.labels import shorten
from raysca.report.figures.layout import new_figure
from raysca.report.figures.scales import power_label

_ROW_HEIGHT = 0.24  # inches
_FUNCTION: dict[str, Any] = {"ls": "", "marker": "o", "ms": 3.0, "color": "#56B4E9"}
_OVERALL: dict[str, Any] = {"ls": "", "marker": "D", "ms": 3.6, "color": INK}
_LIMIT: dict[str, Any] = {"ls": (0, (4, 2)), "lw": 0.8, "color": "#D55E00"}


def centre_bias_figure(audits: list[Audit]) -> Figure:
    """The x axis holds exponents, since a ratio may exceed any float."""
    legend = [
        (Line2D([], [], **_FUNCTION), "One function"),
        (Line2D([], [], **_OVERALL), f"All, with the {CONFIDENCE:.0%} interval"),
        (Line2D([], [], **_LIMIT), f"Threshold, {THRESHOLD:g}"),
    ]
    figure = new_figure(WIDTH, _ROW_HEIGHT * len(audits) + 0.45, legend=legend)
    axes = figure.add_subplot()
    limit = math.log10(THRESHOLD)
    shown = [0.0, limit]
    for row, audit in enumerate(audits):
        decades = [pair.decades for pair in audit.pairs.values()]
        spread = np.linspace(-0.25, 0.25, len(decades) + 2)[1:-1]  # so that equal ratios can be counted
        axes.add_artist(Line2D(decades, row + spread, **_FUNCTION))
        axes.add_artist(Line2D([audit.decades], [row], zorder=4, **_OVERALL))
        if audit.interval:
            axes.add_artist(Line2D(audit.interval, [row, row], color=INK, marker="|", ms=7, mew=0.7, zorder=3))
        weight = "bold" if audit.verdict == BIASED else "normal"
        axes.text(1.015, row, audit.verdict, va="center", weight=weight, transform=axes.get_yaxis_transform())
        shown += [*decades, *(audit.interval or ())]
    axes.axvline(0, color=FAINT, lw=0.5, zorder=1)
    axes.axvline(limit, zorder=1, **_LIMIT)
    axes.set_xlim(math.floor(min(shown) - 0.2), math.ceil(max(shown) + 0.2))
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True))
    axes.xaxis.set_major_formatter(lambda exponent, _: power_label(exponent))
    axes.set_xlabel("Error with the optimum moved, over error with it at the origin")
    axes.set_yticks(range(len(audits)), [shorten(name) for name in names(audits)])
    axes.set_ylim(len(audits) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.yaxis.grid(True)
    axes.spines["left"].set_visible(False)
    return figure
