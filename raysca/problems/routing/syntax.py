"""The keywords and sections of a VRPLIB file, found by vrplib's parser.

Sections are kept as written: vrplib's own arrays drop the node numbers, and so would misread rows in another order.
"""

import re
import reprlib
from dataclasses import dataclass

import numpy as np
from vrplib.parse.parse_utils import text2lines
from vrplib.parse.parse_vrplib import group_specifications_and_sections, parse_specification

from raysca.core.arrays import Floats
from raysca.core.errors import InputError, unknown

_LARGEST = 1e50  # sums and squares of such numbers stay finite
_KEYWORDS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DEMAND_SECTION", "DEPOT_SECTION", "DISPLAY_DATA_SECTION")
# A name and the rest of its line. NAN and INF start with a letter too, but are data.
_KEYWORD_LINE = re.compile(r"(?!(?:NAN|INF|INFINITY)\b)([A-Z]\w*)\s*:?\s*(.*)")
# By a part of the keyword's name.
_UNSUPPORTED = {
    "TIME_WINDOW": "time windows",
    "SERVICE_TIME": "service times",
    "RELEASE_TIME": "release times",
    "DISTANCE": "limits on the length of a route",
    "DURATION": "limits on the duration of a route",
    "PICKUP": "pickups",
    "BACKHAUL": "backhauls",
    "PRIZE": "prizes",
    "CAPACITY_SECTION": "vehicles of different capacities",
    "VEHICLES_": "vehicles that differ",
}


@dataclass(frozen=True)
class VrplibFile:
    comment: str
    keywords: dict[str, str | float]
    sections: dict[str, list[str]]

    def keyword(self, name: str) -> str | float:
        if name not in self.keywords:
            raise InputError(f"{name} is missing.")
        return self.keywords[name]

    def numbers(self, section: str) -> Floats:
        """All of a section's numbers, wherever its lines break."""
        return _numbers(section, " ".join(self._lines(section)))

    def table(self, section: str, nodes: int, columns: int) -> Floats:
        """The values of a section with a line per node, in the order of the nodes."""
        table = np.full((nodes, columns), np.nan)
        for line in self._lines(section):
            node, *values = _numbers(section, line)
            if len(values) != columns:
                raise InputError(f"{section}: {reprlib.repr(line)} must be a node and {columns} more number(s).")
            if node != int(node) or not 1 <= node <= nodes:
                raise InputError(f"{section}: there is no node {node:g}; they run from 1 to DIMENSION, {nodes}.")
            if not np.isnan(table[int(node) - 1, 0]):
                raise InputError(f"{section}: node {node:g} is listed twice.")
            table[int(node) - 1] = values
        missing = np.flatnonzero(np.isnan(table[:, 0]))
        if len(missing):
            raise InputError(f"{section}: node {missing[0] + 1} is missing; DIMENSION is {nodes}.")
        return table

    def _lines(self, section: str) -> list[str]:
        if section not in self.sections:
            raise InputError(f"{section} is missing.")
        return self.sections[section]


def _numbers(section: str, text: str) -> Floats:
    try:
        numbers = np.array(text.split(), dtype=float)
    except ValueError as error:
        word = str(error).partition(": ")[2]  # could not convert string to float: 'word'
        raise InputError(f"{section}: {word[:40]} is not a number.") from None
    invalid = numbers[np.isnan(numbers) | (np.abs(numbers) > _LARGEST)]
    if len(invalid):
        raise InputError(f"{section}: {invalid[0]:g} is not a finite number within +-{_LARGEST:g}.")
    return numbers


def _check_name(name: str, seen: set[str]) -> None:
    if name not in (*_KEYWORDS, *_SECTIONS):
        for mark, feature in _UNSUPPORTED.items():
            if mark in name:
                raise InputError(f"{name[:40]}: {feature} are not supported.")
        raise unknown("keyword", name[:40], (*_KEYWORDS, *_SECTIONS))
    if name in seen and name != "COMMENT":
        raise InputError(f"{name} is given twice.")
    seen.add(name)


def parse(text: str) -> VrplibFile:
    if not text.strip():
        raise InputError("The file is empty.")
    # vrplib wants capitals, keywords before sections, and no "EOF" inside a name or a comment.
    head: list[str] = []
    body: list[str] = []
    comments: list[str] = []
    seen: set[str] = set()
    lines = iter(text2lines(text.upper()))
    for line in lines:
        match = _KEYWORD_LINE.match(line)
        if match is None:
            if not body or ":" in line or "EOF" in line or "_SECTION" in line:
                raise InputError(f"The line {reprlib.repr(line)} is neither 'KEYWORD : value' nor a section's data.")
            body.append(line)
            continue
        name, value = match.groups()
        if name == "EOF":
            break
        _check_name(name, seen)
        if name == "NAME":
            continue
        if name == "COMMENT":
            comments.append(value)
        elif ":" in value or "EOF" in value or "_SECTION" in value:
            raise InputError(f"The line {reprlib.repr(line)} must hold one keyword only.")
        elif name in _SECTIONS:
            body += [name, value] if value else [name]
        else:
            head.append(f"{name} : {value}")
    for line in lines:
        if "_SECTION" in line:
            raise InputError(f"{reprlib.repr(line)} comes after EOF.")
    specifications, sections = group_specifications_and_sections(head + body)
    keywords = {key.upper(): value for key, value in map(parse_specification, specifications)}
    return VrplibFile(" ".join(comments), keywords, {name: rows for name, *rows in sections})
