"""One algorithm, the baseline, against each of the others: on every problem, and over all problems."""

from collections import Counter
from dataclasses import dataclass
from typing import Generic, TypeVar

from raysca.analysis.cells import Key, key_of
from raysca.analysis.merging import Cell
from raysca.analysis.ranking import run_standings, standing
from raysca.analysis.results import Results
from raysca.analysis.ties import Standing
from raysca.analysis.wilcoxon import ALPHA, RankSum, SignedRank, holm, rank_sum, signed_rank

Test = TypeVar("Test", RankSum, SignedRank)
VERDICTS = ("win", "tie", "loss")


@dataclass(frozen=True)
class Judged(Generic[Test]):
    """A test within its family."""

    test: Test
    holm_p: float
    hopeless: bool  # the samples are too small for any outcome to be significant

    @property
    def verdict(self) -> str:
        """For the baseline."""
        if self.holm_p >= ALPHA:
            return "tie"
        return "win" if self.test.lead > 0 else "loss"


@dataclass(frozen=True)
class Duel:
    """The baseline against one rival on one problem. `reason` says why a test is absent."""

    unpaired: Judged[RankSum] | None
    paired: Judged[SignedRank] | None
    reason: str


@dataclass(frozen=True)
class Rivalry:
    """The baseline against one rival on the problems that they share."""

    problems: int
    unpaired: Counter[str]  # verdicts
    paired: Counter[str]
    overall: Judged[SignedRank] | None  # of the problems' means; None with fewer than two


def duels(results: Results, baseline: str) -> dict[Key, Duel]:
    """By the rival's cell. The tests of one kind on one problem are a family."""
    found = {}
    for problem in results.problems:
        if key_of(baseline, problem) not in results.cells:
            continue
        runs = {cell.algorithm: _by_run(cell) for cell in results.on(problem)}
        own = runs.pop(baseline)
        unpaired, paired = {}, {}
        for rival, theirs in runs.items():
            if min(len(own), len(theirs)) > 1:
                unpaired[rival] = rank_sum(list(own.values()), list(theirs.values()))
            if len(shared := [run for run in own if run in theirs]) > 1:
                paired[rival] = signed_rank([own[run] for run in shared], [theirs[run] for run in shared])
        rank_sums, signed_ranks = _family(unpaired), _family(paired)
        for rival in runs:
            reason = "" if rival in paired else "too few run numbers in common" if rival in unpaired else "one run"
            found[key_of(rival, problem)] = Duel(rank_sums.get(rival), signed_ranks.get(rival), reason)
    return found


def rivalries(results: Results, baseline: str, fought: dict[Key, Duel]) -> dict[str, Rivalry]:
    keys: dict[str, list[Key]] = {}
    for key in fought:
        keys.setdefault(key[0], []).append(key)
    own = {key[1:]: standing(cell) for key, cell in results.cells.items() if key[0] == baseline}
    overall = _family(
        {
            rival: signed_rank([own[key[1:]] for key in shared], [standing(results.cells[key]) for key in shared])
            for rival, shared in keys.items()
            if len(shared) > 1
        }
    )
    return {
        rival: Rivalry(
            len(shared),
            Counter(unpaired.verdict for key in shared if (unpaired := fought[key].unpaired)),
            Counter(paired.verdict for key in shared if (paired := fought[key].paired)),
            overall.get(rival),
        )
        for rival, shared in keys.items()
    }


def _by_run(cell: Cell) -> dict[int, Standing]:
    return dict(zip(cell.runs["run"].to_pylist(), run_standings(cell), strict=True))


def _family(tests: dict[str, Test]) -> dict[str, Judged[Test]]:
    if not tests:
        return {}
    adjusted = holm([test.p for test in tests.values()])
    at_best = holm([test.lowest_p for test in tests.values()])
    return {
        rival: Judged(test, p, min(p, lowest) >= ALPHA)
        for (rival, test), p, lowest in zip(tests.items(), adjusted, at_best, strict=True)
    }
