"""A table as LaTeX floats. They need the packages booktabs and graphicx, and compile with pdfLaTeX."""

import math
import re
import unicodedata

from raysca.report.blocks import NOTE_MARK, Table, TableField
from raysca.report.plain_tables import grouped, text_columns

_ROWS, _CHARACTERS = 44, 135  # of one float
_MANY_FLOATS = 4  # from here on each gets a page, or LaTeX's queue of floats could overflow
_WRAP = 40  # longer text becomes a paragraph
_SYMBOLS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},  # so that they continue no command or ligature
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    '"': "''",
    NOTE_MARK: r"\textsuperscript{\dag}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{MINUS SIGN}": "$-$",
    "\N{ALMOST EQUAL TO}": r"$\approx$",
    "\N{RIGHTWARDS ARROW}": r"$\rightarrow$",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    "\N{SUPERSCRIPT TWO}": r"\textsuperscript{2}",
    "\N{LATIN SMALL LETTER SHARP S}": r"\ss{}",
    "\N{LATIN SMALL LETTER O WITH STROKE}": r"\o{}",
}
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon"
for _place, _name in enumerate(f"{_GREEK} phi chi psi omega".split()):
    _SYMBOLS[chr(0x3B1 + _place)] = "o" if _name == "o" else f"$\\{_name}$"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030c\u0327", "`'^~=u.\"rvc", strict=True))


def escape(text: str) -> str:
    """A character that pdfLaTeX cannot set without more packages appears as its code point."""
    pieces = re.split(r"(?<=-)(?=-)", " ".join(text.split()))  # two hyphens would become a dash
    return "{}".join("".join(map(_character, piece)) for piece in pieces)


def _character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character.isascii() and character.isprintable():
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[U+{ord(character):04X}]}}"


def as_latex(table: Table) -> str:
    """A table too wide or too long for a page is cut into several floats."""
    groups = grouped(table)
    lengths = [max(len(text) for text in texts) for texts in zip(table.header, *_texts(groups), strict=True)]
    left = text_columns(table)
    aligns = [_alignment(length, is_text) for length, is_text in zip(lengths, left, strict=True)]
    parts = [(columns, page) for columns in _column_sets(table.keys, lengths) for page in _pages(groups)]
    floats = [r"% Needs \usepackage{booktabs,graphicx}."]
    for index, (columns, page) in enumerate(parts, 1):
        title = table.title + (f" ({index} of {len(parts)})" if len(parts) > 1 else "")
        body = ["\n".join(_line([_field(row[i]) for i in columns]) for row in group) for group in page]
        notes = dict.fromkeys(field.note for group in page for row in group for field in row if field.note)
        lines = [
            r"\begin{table}[!htbp]\centering\small",
            rf"\caption{{{escape(f'{title}. {table.caption}' if index == 1 else title)}}}\smallskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{''.join(aligns[i] for i in columns)}}}",
            r"\toprule",
            _line([escape(table.header[i]) for i in columns]),
            r"\midrule",
            ("\n\\addlinespace[2pt]\n" if table.groups else "\n").join(body),
            r"\bottomrule",
            r"\end{tabular}}",
            *(rf"\par\smallskip{{\footnotesize\raggedright {escape(note)}\par}}" for note in notes),
            r"\end{table}\clearpage" if len(parts) >= _MANY_FLOATS else r"\end{table}",
        ]
        floats.append("\n".join(lines))
    return "\n".join(floats) + "\n"


def _alignment(length: int, is_text: bool) -> str:
    if length > _WRAP:
        return "p{8cm}"
    return "l" if is_text else "r"


def _texts(groups: list[list[list[TableField]]]) -> list[list[str]]:
    return [[field.text for field in row] for group in groups for row in group]


def _line(fields: list[str]) -> str:
    return " & ".join(fields) + r" \\"


def _field(field: TableField) -> str:
    text = escape(field.text)
    if isinstance(field.value, int | float) and text.startswith("-") and field.text.startswith("-"):
        text = f"$-${text[1:]}"
    return rf"\textbf{{{text}}}" if field.bold else text


def _column_sets(keys: int, lengths: list[int]) -> list[list[int]]:
    widths = [min(length, _WRAP) + 2 for length in lengths]
    rest = list(range(keys, len(widths)))
    sets = math.ceil(sum(widths[keys:]) / max(_CHARACTERS - sum(widths[:keys]), _WRAP))
    size = math.ceil(len(rest) / sets) if rest else 1
    return [[*range(keys), *rest[start : start + size]] for start in range(0, len(rest) or 1, size)]


def _pages(groups: list[list[list[TableField]]]) -> list[list[list[list[TableField]]]]:
    """A group stays together unless it fills a page by itself."""
    pages: list[list[list[list[TableField]]]] = [[]]
    for group in groups:
        for start in range(0, len(group), _ROWS):
            piece = group[start : start + _ROWS]
            if sum(map(len, pages[-1])) + len(piece) > _ROWS:
                pages.append([])
            pages[-1].append(piece)
    return pages
