"""The centre-bias audit: how much each algorithm's error grows when the optimum is moved."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from raysca.analysis.audits.centre_bias import BIASED, CONFIDENCE, THRESHOLD, Audit, names
from raysca.report.figures.canvas import FAINT, INK, SMALL, WIDTH, Canvas, legend_shape, short, widest
from raysca.report.figures.rulers import ruler

_ROW = 0.24
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_FUNCTION: dict[str, Any] = {"ls": "", "marker": "o", "ms": 3.0, "color": "#56B4E9"}
_OVERALL: dict[str, Any] = {"ls": "", "marker": "D", "ms": 3.6, "color": INK}
_LIMIT: dict[str, Any] = {"ls": (0, (4, 2)), "lw": 0.8, "color": "#D55E00"}


def centre_bias_figure(audits: list[Audit]) -> Figure:
    labels = [short(name) for name in names(audits)]
    keys = ["One function", f"All, with the {CONFIDENCE:.0%} interval", f"Threshold, {THRESHOLD:g}"]
    top, left, height = legend_shape(keys, WIDTH)[0], widest(labels, SMALL) + 0.15, _ROW * len(audits)
    canvas = Canvas(WIDTH, top + height + 0.42)
    width = WIDTH - left - 0.75
    axes = canvas.axes(left, top, width, height)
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
        canvas.text(left + width + 0.1, top + _ROW * (row + 0.5), audit.verdict, ha="left", weight=weight)
        shown += [*decades, *(audit.interval or ())]
    axes.axvline(0, color=FAINT, lw=0.5, zorder=1)
    axes.axvline(limit, zorder=1, **_LIMIT)
    low, high = math.floor(min(shown) - 0.2), math.ceil(max(shown) + 0.2)
    step = math.ceil((high - low) / 12)
    powers = [power for power in range(low, high + 1) if power % step == 0]
    ruler(axes, "x", {power: f"10{str(power).translate(_SUPERSCRIPTS)}" if power else "1" for power in powers})
    ruler(axes, "y", dict(enumerate(labels)), grid=True, marks=False)
    axes.set(xlim=(low, high), ylim=(len(audits) - 0.5, -0.5))
    axes.spines["left"].set_visible(False)
    canvas.text(left + width / 2, top + height + 0.3, "Error with the optimum moved, over error with it at the origin")
    canvas.legend([Line2D([], [], **style) for style in (_FUNCTION, _OVERALL, _LIMIT)], keys)
    return canvas.figure
