"""Users' text as labels, and the room that it takes."""

import functools
from collections.abc import Sequence

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from raysca.report.blocks import NOTE_MARK
from raysca.report.figures.canvas import FONT
from raysca.store.manifest import ProblemInfo


def shorten(text: str, longest: int = 34) -> str:
    """One line of a user's text, with its middle left out if it is long."""
    line = "".join(character if character.isprintable() else " " for character in text)
    half = (longest - 1) // 2
    return line if len(line) <= longest else f"{line[:half]}\N{HORIZONTAL ELLIPSIS}{line[-half:]}"


def problem_title(problem: ProblemInfo) -> str:
    title = shorten(problem.name, 30)
    if problem.note:
        title += NOTE_MARK
    if problem.dim:
        title += f", D = {problem.dim}"
    return title


def max_width(texts: Sequence[str], size: float = FONT) -> float:
    """In inches, at a font size in points."""
    return max((_width(text, size) for text in texts), default=0)


@functools.lru_cache(maxsize=1024)
def _width(text: str, size: float) -> float:
    points, _, _ = text_to_path.get_text_width_height_descent(text, FontProperties(size=size), ismath=False)
    return points / 72
