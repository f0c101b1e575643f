"""Keeps stored runs whose description has changed in a way that has not changed them."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from raysca.core.wording import counted
from raysca.store.manifest import CellInfo
from raysca.store.run_files import RunFiles, StoredRun, pack
from raysca.study.plan import Plan

log = logging.getLogger(__name__)

_RESULT_KEYS = ("seed", "evaluations", "value", "violation", "x", "convergence", "islands", "shares")


@dataclass
class _Succession:
    old: CellInfo
    new: CellInfo
    old_files: RunFiles
    new_files: RunFiles

    def lacking(self) -> list[int]:
        return sorted(set(self.old_files.finished()) - set(self.new_files.finished()))

    def common(self) -> list[int]:
        return sorted(set(self.old_files.finished()) & set(self.new_files.finished()))

    def agrees(self) -> bool:
        pairs = [
            (_result(self.old_files.read_run(run)), _result(self.new_files.read_run(run))) for run in self.common()
        ]
        return bool(pairs) and all(old and old == new for old, new in pairs)

    def edits(self) -> set[object]:
        """The changes of code that lie between the two."""
        pairs = [(self.old.code, self.new.code), (self.old.problem_code, self.new.problem_code)]
        return {(old, new) for old, new in pairs if old != new}


def carry_over(plan: Plan, folder: Path, compute: Callable[[dict[str, list[int]]], None]) -> set[str]:
    """`compute` gets the runs to repeat, by fingerprint. Returns the fingerprints whose runs live on."""
    return _runs_without_failures(plan, folder) | _runs_of_earlier_code(plan, folder, compute)


def _runs_without_failures(plan: Plan, folder: Path) -> set[str]:
    """A run in which no evaluation failed is the same whatever `on_error` says."""
    whole = set()
    for _, new in plan.distinct_cells():
        new_files = RunFiles(folder, new)
        for old in plan.with_other_on_error.get(new.fingerprint, []):
            old_files = RunFiles(folder, old)
            for run in set(old_files.finished()) - set(new_files.finished()):
                if (record := old_files.read_run(run)) and not record.get("failed_evaluations"):
                    new_files.save(run, pack(record))
            if set(old_files.finished()) <= set(new_files.finished()):
                whole.add(old.fingerprint)
    return whole


def _runs_of_earlier_code(plan: Plan, folder: Path, compute: Callable[[dict[str, list[int]]], None]) -> set[str]:
    """Where code has gained a name or a parameter, once a repeated run has shown no difference."""
    successions = [
        _Succession(old, new, RunFiles(folder, old), RunFiles(folder, new))
        for _, new in plan.distinct_cells()
        if (old := plan.predecessors.get(new.fingerprint)) and RunFiles(folder, old).finished()
    ]
    if not any(each.lacking() for each in successions):
        return {each.old.fingerprint for each in successions}
    if untried := {each.new.fingerprint: each.lacking()[:1] for each in successions if not each.common()}:
        compute(untried)

    # One differing run shows that an edit changes results, also where another cell's run did not.
    refuted = {edit for each in successions if not each.agrees() for edit in each.edits()}
    confirmed = [each for each in successions if not each.edits() & refuted]
    kept = 0
    for each in confirmed:
        for run in each.lacking():
            if record := each.old_files.read_run(run):
                each.new_files.save(run, pack(record))
                kept += 1
    if kept:
        log.warning(
            "Keeping %s of %s, whose code may have changed since. One run of each cell was repeated and "
            "was identical. raysca cannot know that all would be; to be certain, choose another out.",
            counted(kept, "stored run"),
            ", ".join(dict.fromkeys(each.new.algorithm for each in confirmed)),
        )
    return {each.old.fingerprint for each in confirmed}


def _result(run: StoredRun | None) -> str:
    """As text, in which NaN equals NaN. Empty for a damaged file."""
    return repr([run[key] for key in _RESULT_KEYS]) if run else ""
