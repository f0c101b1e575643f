"""The share of targets reached, against evaluations."""

import math

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from raysca.core.arrays import Floats
from raysca.report.figures.canvas import WIDTH
from raysca.report.figures.convergence import BACKGROUND, legend_entries
from raysca.report.figures.layout import new_figure
from raysca.report.figures.palette import Look
from raysca.report.figures.scales import power_label
from raysca.store.manifest import ProblemInfo


def ecdf_figure(
    per_dim: Floats, shares: dict[str, Floats], problems: list[ProblemInfo], looks: dict[str, Look]
) -> Figure:
    """`shares` has each algorithm's share at each of the evaluations per dimension in `per_dim`."""
    best_first = sorted((label for label in shares if label in looks), key=lambda label: -shares[label][-1])
    legend = legend_entries({label: looks[label] for label in best_first}, set(shares))
    width, height = (0.7 * WIDTH, 2.8) if len(legend) <= 10 else (WIDTH, 3.9)
    figure = new_figure(width, height, problems, legend)
    axes = figure.add_subplot(xscale="log", xlabel="Evaluations / dimension", ylabel="Share of targets reached")
    for label, share in shares.items():
        axes.add_artist(looks[label].line(per_dim, share) if label in looks else Line2D(per_dim, share, **BACKGROUND))
    axes.xaxis.set_major_formatter(lambda count, _: power_label(math.log10(count)))
    axes.minorticks_off()
    highest = max(float(share.max()) for share in shares.values())
    axes.set(xlim=(per_dim[0], 1.05 * per_dim[-1]), ylim=(0, min(1.02, 1.05 * highest + 0.005)))
    axes.grid(True)
    return figure
