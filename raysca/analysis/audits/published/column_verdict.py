"""Whether a published column, one algorithm on the problems of one table, is reproduced.

Counting the cells in which no test finds a difference would reward noise. So the cells are tested together: for a
shift to one side, and for more misses than chance explains. scripts/calibrate_verdicts.py measures how well that works.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from raysca.analysis.audits.published.evidence import Evidence
from raysca.analysis.statistics.ties import RankKey
from raysca.analysis.statistics.wilcoxon import ALPHA, signed_rank

VERDICTS = ("reproduced", "better", "worse", "differs", "undecided")
REPRODUCED, BETTER, WORSE, DIFFERS, UNDECIDED = VERDICTS

LEVEL = ALPHA / 2  # of each of the two tests
FEWEST_RUNS = 10  # for any verdict
_ENOUGH_RUNS = 25  # for a pass, however many the paper has
_FEWEST_CELLS = 7  # with fewer, no shift could reach the level
_LEAST_COVERAGE = 0.75  # of the column's cells
# A cell's p that makes a gross miss, and the chance that is allowed for one: errors have heavier tails than a test's.
_GROSS_P, _GROSS_CHANCE = 1e-4, 1e-3


@dataclass(frozen=True)
class ColumnVerdict:
    verdict: str
    reason: str  # why it is undecided
    higher: int  # the cells whose measured error is higher, by however little
    lower: int
    misses: int  # the cells that differ at the 5% level
    ratio: float  # the median, over the cells that do not tie, of measured over published error
    shift_p: float
    scatter_p: float


def judge_column(cells: Sequence[Evidence], runs: int, published_runs: int, published_cells: int) -> ColumnVerdict:
    """`runs` is the least number that a cell has."""
    untied = [cell for cell in cells if cell.score is not None]
    scores = [RankKey(0.0, cell.score or 0.0) for cell in untied]
    shift = signed_rank([RankKey(0.0, 0.0)] * len(scores), scores) if scores else None
    misses = [cell for cell in untied if cell.p < ALPHA]
    trials = sum(cell.two_sided or cell.p < ALPHA for cell in untied)
    gross_misses = sum(cell.p < _GROSS_P for cell in untied)
    scatter_p = min(_at_least(len(misses), trials, ALPHA), _at_least(gross_misses, trials, _GROSS_CHANCE))

    reason = ""
    if runs < min(FEWEST_RUNS, published_runs):
        verdict, reason = UNDECIDED, f"a verdict needs {min(FEWEST_RUNS, published_runs)} runs"
    elif shift and shift.p < LEVEL:
        verdict = WORSE if shift.plus > shift.minus else BETTER
    elif scatter_p < LEVEL:
        verdict = _side_of(misses)
    else:
        reason = _why_no_pass(cells, runs, published_runs, published_cells)
        verdict = UNDECIDED if reason else REPRODUCED
    return ColumnVerdict(
        verdict,
        reason,
        higher=sum(cell.ratio > 1 for cell in untied),
        lower=sum(cell.ratio < 1 for cell in untied),
        misses=len(misses),
        ratio=math.exp(statistics.median(math.log(cell.ratio) for cell in untied)) if untied else 1.0,
        shift_p=shift.p if shift else 1.0,
        scatter_p=scatter_p,
    )


def _side_of(misses: list[Evidence]) -> str:
    sides = {WORSE if (cell.score or 0.0) > 0 else BETTER for cell in misses}
    return sides.pop() if len(sides) == 1 else DIFFERS


def _why_no_pass(cells: Sequence[Evidence], runs: int, published_runs: int, published_cells: int) -> str:
    """Finding no difference means little where none could have been found."""
    untied = [cell for cell in cells if cell.score is not None]
    needed_runs = min(math.ceil(published_runs / 2), _ENOUGH_RUNS)
    if not published_cells:
        return "nothing in it can be compared"
    if len(cells) < _LEAST_COVERAGE * published_cells:
        return f"only {len(cells)} of its {published_cells} cells were run"
    if len(untied) < _FEWEST_CELLS:
        return f"a pass needs {_FEWEST_CELLS} cells that do not tie"
    if sum(cell.two_sided for cell in untied) < _FEWEST_CELLS:
        return "a pass needs published means with standard deviations"
    if runs < needed_runs:
        return f"a pass needs {needed_runs} runs"
    return ""


def _at_least(hits: int, trials: int, chance: float) -> float:
    """The upper tail of the binomial distribution."""
    terms = (math.comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in range(hits, trials + 1))
    return min(sum(terms), 1.0)
