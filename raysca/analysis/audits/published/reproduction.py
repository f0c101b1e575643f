"""What a set of results says about each paper whose protocol it follows, or nearly follows."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from raysca.analysis.audits.published.agreement import Comparison, compare
from raysca.analysis.audits.published.papers import PAPERS, Paper, PublishedCell, rows_of
from raysca.analysis.audits.published.protocol import differences, rows_for
from raysca.analysis.audits.published.ranks import Rankings, rankings
from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.reading.results import Results

_NEAR = 2  # settings that may differ


@dataclass(frozen=True)
class Tally:
    cells: int
    verdicts: Counter[str]
    ratio: float | None  # the geometric mean of measured over published error

    @classmethod
    def of(cls, comparisons: Sequence[Comparison]) -> "Tally":
        logs = [math.log(c.ratio) for c in comparisons if c.ratio is not None]
        ratio = math.exp(sum(logs) / len(logs)) if logs else None
        return cls(len(comparisons), Counter(c.verdict for c in comparisons), ratio)


@dataclass
class Reproduction:
    paper: Paper
    results: Results
    comparisons: list[Comparison]  # in the order of the paper's tables

    @cached_property
    def columns(self) -> dict[tuple[str, str], list[Comparison]]:
        """By group and algorithm, with the paper's own first in each group."""
        found: dict[str, dict[str, list[Comparison]]] = {}
        for c in self.comparisons:
            found.setdefault(c.row.group, {self.paper.algorithm: []}).setdefault(c.row.algorithm, []).append(c)
        return {(group, name): cells for group, own in found.items() for name, cells in own.items() if cells}

    @cached_property
    def rankings(self) -> list[Rankings]:
        groups = dict.fromkeys(group for group, _ in self.columns)
        return [ranked for group in groups if (ranked := rankings(self.results, self.comparisons, group))]


@dataclass(frozen=True)
class NearMiss:
    paper: Paper
    cells: int
    differences: dict[str, list[str]]  # by setting


def reproductions(results: Results) -> list[Reproduction]:
    """Where several labels repeat one published cell, the one with most runs stands for it."""
    matched: dict[PublishedCell, CellResults] = {}
    for cell in sorted(results.cells.values(), key=lambda cell: -len(cell.runs)):
        for row, departures in _candidates(cell):
            if next(departures, None) is None:
                matched.setdefault(row, cell)
    return [
        Reproduction(paper, results, [compare(row, matched[row]) for row in rows_of(paper) if row in matched])
        for paper in PAPERS
        if any(row.paper == paper for row in matched)
    ]


def near_misses(results: Results) -> list[NearMiss]:
    """A cell that follows no protocol counts for the paper that it comes closest to."""
    missed: dict[Paper, list[dict[str, str]]] = {}
    for cell in results.cells.values():
        if found := [(row.paper, dict(departures)) for row, departures in _candidates(cell)]:
            paper, departed = min(found, key=lambda candidate: len(candidate[1]))
            if 0 < len(departed) <= _NEAR:
                missed.setdefault(paper, []).append(departed)
    return [
        NearMiss(
            paper,
            len(cells),
            {name: list(dict.fromkeys(c[name] for c in cells if name in c)) for name in sorted(set().union(*cells))},
        )
        for paper, cells in missed.items()
    ]


def _candidates(cell: CellResults) -> Iterator[tuple[PublishedCell, Iterator[tuple[str, str]]]]:
    """Results from elsewhere have no parts, and no known protocol. The parts of a cell all have the same one."""
    for part in cell.sources[:1]:
        for row in rows_for(part.info):
            yield row, differences(row, part.info)
