"""The U-score of the CEC 2022 and 2024 competitions: how many runs of other algorithms each algorithm's runs beat.

A run that reaches the target beats one that does not. Of two that do, the quicker wins; of two that do not, the one
with the lower final error. The two competitions differ in the target.
"""

from dataclasses import dataclass

import numpy as np

from raysca.analysis.reading.cell_results import CellResults
from raysca.analysis.reading.cells import Key, key_of
from raysca.analysis.reading.problem_names import cec_member
from raysca.analysis.reading.results import Results
from raysca.analysis.statistics.curves import RunCurve
from raysca.analysis.statistics.ranking import run_rank_keys
from raysca.analysis.statistics.targets import evaluations_to_target
from raysca.analysis.statistics.ties import RankKey, midranks
from raysca.core.arrays import Floats
from raysca.store.manifest import ProblemInfo

_WITHDRAWN = ("cec2017", 2)


@dataclass(frozen=True)
class UScores:
    problems: list[ProblemInfo]
    rule_2022: dict[str, float]  # the target is an error of 1e-8
    rule_2024: dict[str, float]  # the target is the mean of all final errors on the function
    most: float  # that one algorithm could score


def u_scores(results: Results, curves: dict[Key, list[RunCurve]]) -> UScores | None:
    """Of the algorithms that have curves, on the CEC functions that all of them ran. None without two of them."""
    labels = [label for label in results.algorithms if any(key[0] == label and runs for key, runs in curves.items())]
    candidates = [problem for problem in results.problems if cec_member(problem) not in (None, _WITHDRAWN)]
    problems = [problem for problem in candidates if all(curves.get(key_of(label, problem)) for label in labels)]
    if len(labels) < 2 or not problems:
        return None
    totals, most = np.zeros((2, len(labels))), 0
    for problem in problems:
        keys = [key_of(label, problem) for label in labels]
        runs = min(len(curves[key]) for key in keys)  # more runs would be more wins
        finals = [_final_errors(results.cells[key])[:runs] for key in keys]
        solved_at = [evaluations_to_target(results.cells[key], curves[key])[:runs] for key in keys]
        target = np.array([np.mean([final.amount for own in finals for final in own])])
        reached_at = [
            np.array(
                [_reaches_before_the_end(curve, target, results.cells[key].budget) for curve in curves[key][:runs]]
            )
            for key in keys
        ]
        totals += [_wins(solved_at, finals), _wins(reached_at, finals)]
        most += runs * runs * (len(labels) - 1)
    rule_2022, rule_2024 = (dict(zip(labels, row, strict=True)) for row in totals.tolist())
    return UScores(problems, rule_2022, rule_2024, most)


def _final_errors(cell: CellResults) -> list[RankKey]:
    """In the order of the run numbers, as the curves are."""
    return [key for _, key in sorted(zip(cell.runs["run"].to_pylist(), run_rank_keys(cell), strict=True))]


def _reaches_before_the_end(curve: RunCurve, target: Floats, budget: int | None) -> float:
    (evaluations,) = curve.reaches(target)
    return float(evaluations) if evaluations < (budget or curve.evaluations[-1]) else np.inf


def _wins(reached_at: list[Floats], finals: list[list[RankKey]]) -> Floats:
    """Each algorithm's sum of ranks, the best run having the highest, less what its own runs give each other."""
    pooled = []
    for own_counts, own_finals in zip(reached_at, finals, strict=True):
        for evaluations, final in zip(own_counts.tolist(), own_finals, strict=True):
            has_reached = np.isfinite(evaluations)
            pooled.append(RankKey(-1.0, evaluations) if has_reached else final)  # -1 puts it ahead of any final error
    runs = len(finals[0])
    ranks = (len(pooled) + 1 - midranks(pooled)).reshape(len(finals), runs)
    return ranks.sum(axis=1) - runs * (runs + 1) / 2
