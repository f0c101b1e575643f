"""A table as CSV and as Markdown, and the grouping of rows that all printed forms share."""

import csv
import io
import math
import re

from raysca.report.blocks import Table, TableField

_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&$~#]|(?<![^\W_])_|_(?![^\W_])|(?<=:)/|(?<=www)\.")


def grouped(table: Table) -> list[list[list[TableField]]]:
    """The rows in groups, with the fields that a group shares left out after its first row."""
    groups: list[list[list[TableField]]] = []
    for row in table.fields:
        if table.groups and groups and row[: table.groups] == groups[-1][0][: table.groups]:
            groups[-1].append([TableField("", None)] * table.groups + row[table.groups :])
        else:
            groups.append([row])
    return groups


def text_columns(table: Table) -> list[bool]:
    """Which columns hold no number, and so are set flush left."""
    rows = table.fields
    return [not any(isinstance(row[i].value, int | float) for row in rows) for i in range(len(table.header))]


def as_csv(table: Table) -> str:
    """With every digit. Notes get a column, and the byte-order mark makes Excel read UTF-8."""
    has_notes = bool(table.notes)
    file = io.StringIO()
    writer = csv.writer(file)
    header = [*table.header, "Note"] if has_notes else table.header
    writer.writerow(map(_not_a_formula, header))
    for row in table.fields:
        values = [field.value for field in row]
        if has_notes:
            values.append(" ".join(field.note for field in row if field.note))
        writer.writerow(map(_not_a_formula, values))
    text = file.getvalue()
    return text if text.isascii() else f"\ufeff{text}"


def _not_a_formula(value: str | float | None) -> str | float | None:
    """A spreadsheet would run text that starts like a formula, also after a semicolon that it takes as delimiter."""
    if not isinstance(value, str):
        return int(value) if value is not None and math.fabs(value) < 1e15 and not value % 1 else value
    return ";".join(f"'{part}" if _FORMULA.match(part) else part for part in value.split(";"))


def as_markdown(table: Table) -> str:
    def line(fields: list[str]) -> str:
        return f"| {' | '.join(fields)} |"

    rows = [
        line([f"**{_escaped(field.text)}**" if field.bold else _escaped(field.text) for field in row])
        for group in grouped(table)
        for row in group
    ]
    rule = line([":--" if text else "--:" for text in text_columns(table)])
    body = "\n".join([line([_escaped(name) for name in table.header]), rule, *rows])
    return (
        "\n\n".join([f"**{_escaped(table.title)}.** {_escaped(table.caption)}", body, *map(_escaped, table.notes)])
        + "\n"
    )


def _escaped(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", " ".join(text.split()))
