"""Reading a table of runs as MATLAB, a spreadsheet or a person wrote it."""

import csv
import io
import math
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from raysca.analysis.reading.written_numbers import column_of_numbers, whole
from raysca.analysis.reading.written_precision import half_units
from raysca.core.errors import InputError
from raysca.files.text import read_text

_HEADINGS = {
    "algorithm": ("algorithm", "method", "optimizer", "optimiser"),
    "problem": ("problem", "function"),
    "value": ("value", "fitness"),
    "error": ("error",),
    "dim": ("dim", "d", "dims", "dimension", "dimensions"),
    "run": ("run",),
    "evaluations": ("evaluations",),
    "feasible": ("feasible",),
}
_COLUMNS = {heading: name for name, headings in _HEADINGS.items() for heading in headings}
_DELIMITERS = ",;\t|"
_TITLE_LINES = 50
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # ASCII as East Asian keyboards type it
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class ExternalRun:
    where: str  # the file and line
    algorithm: str
    problem: str
    number: float
    is_error: bool  # else an objective value
    dim: int | None
    run: int | None
    evaluations: int | None
    feasible: bool
    rounding: float  # how far `number` may be from what was computed


def read_rows(path: Path) -> list[ExternalRun]:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".mat"):
        raise InputError(f"{path} is not a text file. Save it as CSV.")
    text = read_text(path)
    delimiter, header = _header(path, text)
    records = dict(_records(path, text, delimiter, header))
    if not records:
        raise InputError(f"{path} has a header but no results.")
    result = _result(header)
    numbers = column_of_numbers({where: record[result] for where, record in records.items()}, delimiter)
    finite = {where: text for where, text in numbers.items() if math.isfinite(float(text))}
    algorithms = [records[where]["algorithm"].casefold() for where in finite]
    roundings = dict(zip(finite, half_units(list(finite.values()), algorithms), strict=True))
    rows = []
    for where, record in records.items():
        if (feasible := _TRUTHS.get(record.get("feasible", "true").casefold())) is None:
            raise InputError(f"{where}: feasible must be true or false, not {record['feasible']!r}.")
        number = float(numbers[where])
        dim, run, spent = (whole(where, name, record.get(name, "")) for name in ("dim", "run", "evaluations"))
        what = (record["algorithm"], record["problem"], number, result == "error")
        rows.append(ExternalRun(where, *what, dim, run, spent, feasible and where in finite, roundings.get(where, 0.0)))
    return rows


def _lines(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for fields in reader:
            yield reader.line_num, [_tidy(field) for field in fields]
    except csv.Error:
        raise InputError(f"{path}, line {reader.line_num}: a field is too long. Is a quote left open?") from None


def _tidy(field: str) -> str:
    visible = field if field.isascii() else "".join(c for c in field if unicodedata.category(c) != "Cf")
    return " ".join(unicodedata.normalize("NFC", visible).translate(_FULL_WIDTH).split())


def _names(fields: list[str]) -> list[str]:
    return [_COLUMNS.get(field.casefold().strip("#%*: "), "") for field in fields]


def _missing(names: list[str]) -> list[str]:
    given = {"value" if name == "error" else name for name in names}
    return [name for name in ("algorithm", "problem", "value") if name not in given]


def _header(path: Path, text: str) -> tuple[str, list[str]]:
    """The delimiter, and what each column holds."""
    top = text.lstrip().split("\n", _TITLE_LINES)[:_TITLE_LINES]
    lines = [(mark, fields) for mark in _DELIMITERS for line in top for _, fields in _lines(path, line, mark)]
    delimiter, fields = min(lines, key=lambda line: len(_missing(_names(line[1]))), default=(",", []))
    names = _names(fields)
    if missing := _missing(names):
        raise InputError(
            f"{path} has no column named {' or '.join(missing)}. It needs a header with algorithm, problem and value "
            "(or error), perhaps dim and run, and then a row per run."
        )
    for name in filter(None, names):
        alike = [field for field, other in zip(fields, names, strict=True) if other == name]
        if len(alike) > 1:
            raise InputError(f"{path}: the columns {' and '.join(map(repr, alike))} both give the {name}. Keep one.")
    return delimiter, names[: max(place for place, field in enumerate(fields, 1) if field)]


def _records(path: Path, text: str, delimiter: str, header: list[str]) -> Iterator[tuple[str, dict[str, str]]]:
    begun = False
    for line, fields in _lines(path, text, delimiter):
        if _names(fields)[: len(header)] == header:
            begun = True
            continue
        filled = [field for field in fields if field]
        if not begun or not filled or (len(filled) == 1 and filled[0].startswith(("#", "%", "```"))):
            continue
        where = f"{path}, line {line}"
        if any(fields[len(header) :]):
            hint = " Put numbers with a decimal comma in quotes, or separate with semicolons."
            raise InputError(f"{where} has more fields than the header.{hint if delimiter == ',' else ''}")
        record = dict(zip(header, fields + [""] * len(header), strict=False))
        if missing := [name for name in ("algorithm", "problem", _result(header)) if not record[name]]:
            raise InputError(f"{where} has no {' and no '.join(missing)}. Fill in the row or remove it.")
        yield where, record


def _result(header: list[str]) -> str:
    return "value" if "value" in header else "error"
