"""The sections of the report, in order. Each yields its blocks; one that yields none is left out."""

from collections.abc import Callable, Iterable

from raysca.analysis.findings import Findings
from raysca.report.blocks import Block
from raysca.report.sections import (
    centre_bias,
    competitions,
    designs,
    islands,
    problems,
    progress,
    published,
    ranking,
    runs,
    settings,
    significance,
)

SECTIONS: list[tuple[str, Callable[[Findings], Iterable[Block]]]] = [
    ("Ranking", ranking.blocks),
    ("Competitions", competitions.blocks),
    ("Published", published.blocks),
    ("Centre bias", centre_bias.blocks),
    ("Results", problems.blocks),
    ("Tests", significance.blocks),
    ("Convergence", progress.blocks),
    ("Best designs", designs.blocks),
    ("Islands", islands.blocks),
    ("Single runs", runs.blocks),
    ("Settings", settings.blocks),
]
