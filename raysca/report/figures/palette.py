"""One look per algorithm, the same in every figure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

# Seven of Okabe and Ito's colours. Each further one is the furthest from those before it in CIELAB, taking the
# worst of normal vision, protanopia and deuteranopia; the lighter ones come first.
COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#2233AA", "#99CC77", "#776633"),
    *("#0088FF", "#FF99AA", "#225544", "#442277", "#55CCDD", "#33AA44", "#443300", "#447777", "#333355", "#006688"),
)
_MARKERS = "os^DvPX*<>p"  # eleven, so that a colour that returns has another marker
_DASHES = ("-", (0, (4, 1.2)), (0, (1, 1)), (0, (5, 1, 1, 1)))
_PER_DASH = 7  # algorithms


@dataclass(frozen=True)
class Look:
    colour: str
    marker: str
    dash: Any
    index: int  # among the algorithms

    def line(self, x: Any = (), y: Any = (), **style: Any) -> Line2D:
        """Markers are staggered, so that lines which coincide can all be seen."""
        step = max(len(x) // 4, 1)
        first = int(step * (0.3 + 0.382 * self.index)) % step  # steps of the golden section spread evenly
        every = (first, step) if len(x) else None
        size = 4.6 if self.marker == "*" else 3.2
        look = {"color": self.colour, "marker": self.marker, "ls": self.dash, "markevery": every, "ms": size}
        return Line2D(x, y, **look | style)


def looks(labels: Sequence[str]) -> dict[str, Look]:
    """Colour alone cannot tell 20 lines apart, so markers and dashes vary too."""
    return {
        label: Look(COLOURS[i % len(COLOURS)], _MARKERS[i % len(_MARKERS)], _DASHES[i // _PER_DASH % len(_DASHES)], i)
        for i, label in enumerate(labels)
    }


def tones(names: Sequence[str]) -> dict[str, Look]:
    """For the parts of one algorithm, such as its islands: a sequence that no algorithm's colour comes from."""
    shades = colormaps["plasma"](np.linspace(0, 0.85, len(names)))
    return {name: replace(look, colour=to_hex(shades[look.index])) for name, look in looks(names).items()}
