"""The style of all figures, and their conversion to SVG, PDF and PNG."""

import contextlib
import gc
import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

WIDTH = 7.0  # inches: the text of a two-column page
FONT, SMALL = 7.5, 6.5  # points
INK, FAINT, GRID = "#222222", "#666666", "#e6e6e6"
_STYLE: dict[Any, Any] = {
    "font.size": FONT,
    "text.parse_math": False,  # a $ in a label is a dollar
    "text.hinting": "none",
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "svg.hashsalt": "raysca",
    "axes.linewidth": 0.5,
    "axes.edgecolor": FAINT,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": FONT,
    "axes.titley": 1.0,  # spares a search for the title's place at each drawing
    "axes.titlepad": 4,
    "axes.axisbelow": True,
    "grid.color": GRID,
    "grid.linewidth": 0.4,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.2,
    "lines.markeredgewidth": 0.0,
    "legend.frameon": False,
    "figure.constrained_layout.h_pad": 0.04,
    "figure.constrained_layout.w_pad": 0.05,
    "xtick.labelsize": SMALL,
    "xtick.major.size": 2,
    "xtick.major.width": 0.5,
    "xtick.major.pad": 2,
    "xtick.color": FAINT,
    "xtick.labelcolor": INK,
    "ytick.labelsize": SMALL,
    "ytick.major.size": 2,
    "ytick.major.width": 0.5,
    "ytick.major.pad": 2,
    "ytick.color": FAINT,
    "ytick.labelcolor": INK,
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
# In a point of an SVG path, the digits beyond two decimals only make the file larger.
_SURPLUS_DIGITS = re.compile(rb"(?m)^([ML] -?\d+(?:\.\d\d?)?)\d*( -?\d+(?:\.\d\d?)?)\d* $")


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Figures must be both made and rendered in this context. It overrides the user's own settings of matplotlib."""
    defaults: dict[Any, Any] = {key: mpl.rcParamsDefault[key] for key in mpl.rcParamsDefault if key != "backend"}
    with mpl.rc_context(defaults | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        # Figures make many objects, and each full garbage collection would also walk all those of SciPy and Numba.
        thresholds = gc.get_threshold()
        gc.set_threshold(200_000, 3, 10)
        try:
            yield
        finally:
            gc.set_threshold(*thresholds)


def rendered(figure: Figure, form: str) -> bytes:
    """The content of a file; `form` is svg, pdf or png."""
    engine = figure.get_layout_engine()
    if engine is not None:  # once, since savefig would lay the figure out and draw it twice for each format
        engine.execute(figure)
        figure.set_layout_engine(None)
    file = io.BytesIO()
    figure.savefig(file, format=form, dpi=170, metadata=_UNDATED[form])
    return _SURPLUS_DIGITS.sub(rb"\1\2", file.getvalue()) if form == "svg" else file.getvalue()
