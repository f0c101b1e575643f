"""What a section of the report consists of. All text is plain; each output format escapes it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from raysca.store.manifest import ProblemInfo

NOTE_MARK = "\N{DAGGER}"


@dataclass(frozen=True)
class TableField:
    """A field of a table: `text` for the eye, `value` in full for CSV."""

    text: str
    value: str | float | None
    bold: bool = False
    note: str = ""  # a caveat, printed under the table


@dataclass(frozen=True)
class Table:
    """Goes on the page, and into tables/`name` as CSV, Markdown and LaTeX.

    The first `keys` columns say what a row is about. They are repeated when a wide table is cut into parts, and the
    first `groups` of them are printed only where they change.
    """

    name: str
    title: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[TableField | str]]
    keys: int = 1
    groups: int = 0
    folded: bool = False  # the page shows it after a click

    @property
    def fields(self) -> list[list[TableField]]:
        return [[TableField(field, field) if isinstance(field, str) else field for field in row] for row in self.rows]

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(field.note for row in self.fields for field in row if field.note))


@dataclass(frozen=True)
class Chart:
    """Goes on the page, and into figures/`name` as PDF and SVG; with `overview` also as PNG."""

    name: str
    caption: str
    figure: Figure
    overview: bool = False


@dataclass(frozen=True)
class Statement:
    """A conclusion, which stands out."""

    text: str


@dataclass(frozen=True)
class Warnings:
    items: Sequence[str]


@dataclass(frozen=True)
class Code:
    text: str
    title: str = ""  # if given, the page shows the text after a click on it


Block = str | Statement | Warnings | Code | Table | Chart  # a string is a paragraph


def notes_of(problems: Iterable[ProblemInfo]) -> list[str]:
    """The caveats of some problems, each once, with the problems that it is about."""
    about: dict[str, dict[str, None]] = {}
    for problem in problems:
        if problem.note:
            about.setdefault(problem.note, {})[problem.name] = None
    return [f"{NOTE_MARK} {', '.join(names)}: {note}" for note, names in about.items()]


def marked(problem: ProblemInfo) -> str:
    """The name, with a pointer to its note."""
    return problem.name + NOTE_MARK if problem.note else problem.name
