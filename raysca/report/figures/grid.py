"""Small panels, a problem each, in figures that fit a page. Sizes are in inches."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from raysca.report.figures.canvas import FONT, SMALL, WIDTH
from raysca.report.figures.labels import max_width
from raysca.report.figures.layout import LegendEntry, add_legend, add_notes
from raysca.store.manifest import ProblemInfo

Item = TypeVar("Item")
PER_PAGE = 15
_PANEL_HEIGHTS = {1: 2.4, 2: 2.05, 3: 1.25}  # by the number of columns
# The room around a panel.
_TITLE, _X_TICKS, _X_LABEL, _GAP = 0.24, 0.2, 0.18, 0.13
TITLE_AND_TICKS = _TITLE + _X_TICKS


def pages(name: str, groups: dict[int | None, list[Item]], most: int = PER_PAGE) -> Iterator[tuple[str, list[Item]]]:
    """The name of each figure and what it shows. Each dimension that a study varied has figures of its own."""
    for dim, items in groups.items():
        stem = f"{name}_d{dim}" if dim else name
        total = math.ceil(len(items) / most)
        for page in range(total):
            page_name = f"{stem}_{page + 1}" if total > 1 else stem
            yield page_name, items[page * most : (page + 1) * most]


class Grid:
    """A figure with a panel for each problem.

    `height` is a panel's. `margin` is the room left of each panel, and `names_width` more of it in the first column.
    The margins are fixed, because a layout engine would add over 1 s to a report of 30 problems.
    """

    def __init__(
        self,
        problems: Sequence[ProblemInfo],
        legend: Sequence[LegendEntry] = (),
        height: float | None = None,
        margin: float = 0.62,
        names_width: float = 0.0,
        columns: int = 3,
    ) -> None:
        self._count = len(problems)
        self.columns = 2 if self._count == 4 else min(self._count, columns)
        rows = math.ceil(self._count / self.columns)
        figure_width = WIDTH if self.columns > 1 else 0.65 * WIDTH
        self._column_width = (figure_width - names_width) / self.columns
        self._panel_width = self._column_width - margin - _GAP
        self._panel_height = height or _PANEL_HEIGHTS[self.columns]

        self.figure = Figure()
        above = add_legend(self.figure, legend, figure_width)
        below = add_notes(self.figure, problems, figure_width) + _X_LABEL
        figure_height = above + rows * (self._panel_height + TITLE_AND_TICKS) + below
        self.figure.set_size_inches(figure_width, figure_height)
        self._places = self.figure.add_gridspec(
            rows,
            self.columns,
            left=(names_width + margin) / figure_width,
            right=1 - _GAP / figure_width,
            top=1 - (above + _TITLE) / figure_height,
            bottom=(below + _X_TICKS) / figure_height,
            wspace=(margin + _GAP) / self._panel_width,
            hspace=TITLE_AND_TICKS / self._panel_height,
        )

    def panel(self, index: int, title: str, xlabel: str = "", ylabel: str = "") -> Axes:
        """`xlabel` is printed only under the last panel of each column."""
        axes = self.figure.add_subplot(self._places[index])
        if index + self.columns >= self._count:
            axes.set_xlabel(xlabel, size=SMALL)
        axes.xaxis.set_label_coords(0.5, -_X_TICKS / self._panel_height)  # spares measuring the ticks at each drawing
        axes.set_ylabel(ylabel, size=SMALL, labelpad=2)
        # A long title extends over the left margin, and shrinks if it must.
        title_width = max_width([title])
        room = self._column_width - _GAP
        align: Literal["right", "center"] = "right" if title_width > self._panel_width else "center"
        axes.set_title(title, loc=align, size=FONT * room / max(title_width, room))
        return axes
