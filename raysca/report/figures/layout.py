"""A new figure, with its legend and notes. Sizes are in inches."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure

from raysca.report.blocks import notes_of
from raysca.report.figures.canvas import FAINT, SMALL
from raysca.report.figures.labels import max_width, shorten
from raysca.store.manifest import ProblemInfo

LegendEntry = tuple[Artist, str]

_LEGEND_ROW = 0.145
_LEGEND_HANDLE = 0.43  # the width of an entry without its label
_NOTE_LINE = 0.115
_NOTE_CHARACTERS_PER_INCH = 20.5


def new_figure(
    width: float, height: float, problems: Sequence[ProblemInfo] = (), legend: Sequence[LegendEntry] = ()
) -> Figure:
    """A figure with `height` for its axes and their labels. The legend is added above, the problems' notes below."""
    figure = Figure(layout="constrained")
    height += add_legend(figure, legend, width) + add_notes(figure, problems, width)
    figure.set_size_inches(width, height)
    return figure


def add_colour_bar(axes: Axes, colours: ScalarMappable, **options: Any) -> Colorbar:
    bar = axes.figure.colorbar(colours, ax=axes, pad=0.02, **options)
    bar.ax.spines[:].set_visible(False)
    if bar.solids:  # as vectors, with edges that cover the seams between the colours
        bar.solids.set(rasterized=False, edgecolor="face", linewidth=0.2)
    return bar


def add_legend(figure: Figure, entries: Sequence[LegendEntry], width: float) -> float:
    """Returns its height. Matplotlib does not choose the number of columns itself."""
    if not entries:
        return 0.0
    labels = [shorten(label) for _, label in entries]
    widths = [max_width([label]) + _LEGEND_HANDLE for label in labels]
    most_columns = len(labels) if sum(widths) < width else max(int(width / max(widths)), 1)
    rows = math.ceil(len(labels) / most_columns)
    legend = figure.legend(
        [handle for handle, _ in entries],
        ["-"] * len(labels),
        loc="outside upper center",
        ncols=math.ceil(len(labels) / rows),
        columnspacing=1.2,
        handlelength=2.4,
        handletextpad=0.5,
        labelspacing=0.35,
        borderaxespad=0.1,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)  # given directly, a label that starts with _ may be dropped
    return rows * _LEGEND_ROW + 0.1


def add_notes(figure: Figure, problems: Sequence[ProblemInfo], width: float) -> float:
    """Returns their height. Matplotlib's own wrapping would read text between two $ as mathematics."""
    lines = []
    for note in notes_of(problems):
        lines += textwrap.wrap(shorten(note, 900), int(width * _NOTE_CHARACTERS_PER_INCH))
    if not lines:
        return 0.0
    figure.supxlabel("\n".join(lines), x=0.05 / width, ha="left", size=SMALL - 0.5, color=FAINT)
    return len(lines) * _NOTE_LINE + 0.06
