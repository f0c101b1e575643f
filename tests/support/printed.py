"""Reading back what a report prints: its page, and its tables in CSV, Markdown and LaTeX."""

import csv
import re
from html.parser import HTMLParser

_TEXT_TAGS = ("title", "h1", "h2", "h3", "a", "p", "li", "summary", "figcaption", "pre", "th", "td")
_LATEX = {
    r"$\approx$": "\N{ALMOST EQUAL TO}",
    "$-$": "-",
    "--": "\N{EN DASH}",
    r"\%": "%",
    r"\_": "_",
}


class Page(HTMLParser):
    """`tables` holds rows of (text, bold) by file name. All other visible text is in `texts`, as (kind, text)."""

    def __init__(self, path):
        super().__init__()
        self.tables, self.texts = {}, []
        self._rows, self._kind, self._text, self._bold = None, "", "", False
        self.feed(path.read_text(encoding="utf-8"))
        assert self._rows is None, "a table has no file"

    def handle_starttag(self, tag, attributes):
        if tag == "table":
            assert self._rows is None, "a table has no file"
            self._rows = []
        elif tag == "tr":
            self._rows.append([])
        elif tag == "b":
            self._bold = True
        elif tag in (*_TEXT_TAGS, "style"):
            self._kind = "statement" if ("class", "statement") in attributes else tag
            self._text, self._bold = "", False

    def handle_data(self, text):
        assert self._kind or not text.strip(), f"stray text: {text}"
        self._text += text

    def handle_endtag(self, tag):
        if tag in ("th", "td"):
            self._rows[-1].append((self._text, self._bold))
        elif tag in _TEXT_TAGS:
            self._add_text()
        if tag in (*_TEXT_TAGS, "style"):
            self._kind = ""

    def _add_text(self):
        caption = re.fullmatch(r"(.*) ((tables|figures)/(\S+))", self._text)
        if not caption:
            self.texts.append((self._kind, self._text))
            return
        self.texts.append((caption[2], caption[1]))
        if caption[3] == "tables":
            self.tables[caption[4]], self._rows = self._rows, None


def numbers_in(text):
    return re.findall(r"\d+(?:[.,]\d+)*(?:e[+-]\d+)?%?", text)


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def markdown_rows(path):
    header, _, *body = [line for line in path.read_text(encoding="utf-8").splitlines() if line.startswith("|")]
    return [
        [(field.strip("*"), field.startswith("**")) for field in line[2:-2].split(" | ")] for line in [header, *body]
    ]


def latex_text(text):
    for command, character in _LATEX.items():
        text = text.replace(command, character)
    return text


def latex_rows(path, keys):
    """A wide table is cut into floats that each repeat the first `keys` columns. They are joined again."""
    joined = []
    for tabular in re.findall(r"\\toprule(.*?)\\bottomrule", path.read_text(), re.DOTALL):
        lines = [line.removesuffix(r" \\") for line in tabular.splitlines() if line.endswith(r" \\")]
        rows = [[_latex_field(field) for field in line.split(" & ")] for line in lines]
        if joined:
            assert [row[:keys] for row in rows] == [row[:keys] for row in joined]
            rows = [left + right[keys:] for left, right in zip(joined, rows, strict=True)]
        joined = rows
    return joined


def _latex_field(field):
    bold = re.fullmatch(r"\\textbf\{(.*)\}", field)
    return latex_text(bold[1] if bold else field), bool(bold)
