"""Joining studies without mixing unlike things or counting a run twice."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from raysca.analysis.reading.cell_results import CellResults, CellSource
from raysca.analysis.reading.cells import Key, split
from raysca.core.errors import InputError
from raysca.files.code_version import CodeVersion
from raysca.store.identity import identity_of
from raysca.store.manifest import CellInfo, ProblemInfo
from raysca.store.study import Study, manifest_of

# A paper gives each of its suites a protocol of its own, so these count only where two studies ran the same problem.
_GOING_WITH_THE_PROBLEM = {"problem", "dim", "population", "budget", "constraints"}


@dataclass
class _Variant:
    """Cells of several studies that have one label and differ only in their problems and seeds."""

    studies: list[Study]
    cells: dict[tuple[str, int], CellInfo]  # by problem

    def differences(self, other: "_Variant") -> list[str]:
        pairs = [(own, other.cells[key]) for key, own in self.cells.items() if key in other.cells]
        ignored = {"seed", "problem_code"}
        if not pairs:
            pairs = [(next(iter(self.cells.values())), next(iter(other.cells.values())))]
            ignored |= _GOING_WITH_THE_PROBLEM
            if self.has_unrecorded_code or other.has_unrecorded_code:
                ignored |= {"code"} if pairs[0][0].method == pairs[0][1].method else set()
        names = [name for own, theirs in pairs for name in identity_of(own).differences(identity_of(theirs))]
        return [name for name in dict.fromkeys(name.partition(".")[0] for name in names) if name not in ignored]

    @property
    def has_unrecorded_code(self) -> bool:
        return any(cell.code is None for cell in self.cells.values())

    def absorb(self, other: "_Variant") -> None:
        self.studies += other.studies
        self.cells |= other.cells


class Merger:
    def __init__(self, studies: Sequence[Study]) -> None:
        self.notices: list[str] = []
        self.cells: dict[Key, CellResults] = {}
        self.planned: dict[Key, int] = {}
        self._problems = _common_problems(studies)
        self.problems = list(self._problems.values())
        labels = self._labels(studies)
        self.algorithms = list(dict.fromkeys(labels.values()))
        for study in studies:
            self._add(study, labels)

    def _labels(self, studies: Sequence[Study]) -> dict[tuple[Study, str], str]:
        """A label that stands for different settings gets the name of its study's folder."""
        variants: dict[str, list[_Variant]] = {}
        for study in studies:
            cells = manifest_of(study).cells
            for label in dict.fromkeys(cell.algorithm for cell in cells):
                new = _Variant([study], {(cell.problem, cell.dim): cell for cell in cells if cell.algorithm == label})
                known = variants.setdefault(label, [])
                if same := next((variant for variant in known if not variant.differences(new)), None):
                    same.absorb(new)
                else:
                    known.append(new)
        labels: dict[tuple[Study, str], str] = {}
        for label, known in variants.items():
            names = [label]
            if len(known) > 1:
                names = [f"{label} ({name})" for name in _short_names([variant.studies[0].folder for variant in known])]
                what = dict.fromkeys(name for variant in known[1:] for name in known[0].differences(variant))
                self.notices.append(f"The studies differ in the {', '.join(what)} of {label}: see {', '.join(names)}.")
            if sum(len(variant.studies) for variant in known) > 1 and any(v.has_unrecorded_code for v in known):
                self.notices.append(
                    f"An earlier raysca did not record the code of {label}, so it cannot be known to be one version "
                    "in all studies. Repeating a study's command records it, and keeps the runs if it is unchanged."
                )
            labels |= {(study, label): name for name, same in zip(names, known, strict=True) for study in same.studies}
        return labels

    def _add(self, study: Study, labels: dict[tuple[Study, str], str]) -> None:
        finished = split(study.runs)
        counts: Counter[str] = Counter()
        for info in manifest_of(study).cells:
            source = CellSource(study, info)
            key = (labels[study, info.algorithm], info.problem, info.dim)
            self.planned[key] = max(self.planned.get(key, 0), info.runs)
            if (runs := finished.get(source.key)) is None:
                continue
            if (cell := self.cells.get(key)) is None:
                self.cells[key] = CellResults(key[0], self._problems[info.problem, info.dim], runs, [source])
            else:
                counts += _pool(cell, CellSource(study, info), runs)
        if counts["repeated"]:
            differing = f" {counts['differing']:,} of them had another value there." if counts["differing"] else ""
            repeated = f"{counts['repeated']:,} runs in {study.folder} repeat runs of an earlier study and count once."
            self.notices.append(repeated + differing)
        if counts["pooled"]:
            self.notices.append(f"{counts['pooled']:,} runs in {study.folder} are pooled with an earlier study's.")


def _pool(cell: CellResults, source: CellSource, runs: pa.Table) -> Counter[str]:
    """Add the runs with new seeds. Where their numbers are taken, they follow the cell's own."""
    known = dict(zip(cell.runs["seed"].to_pylist(), cell.runs["value"].to_pylist(), strict=True))
    offered = runs.select(["run", "seed", "value"]).to_pylist()
    new = [row["run"] for row in offered if row["seed"] not in known]
    taken = set(cell.runs["run"].to_pylist())
    offset = 0 if taken.isdisjoint(new) else max(*taken, cell.sources[0].info.runs)
    if new:
        cell.sources.append(CellSource(source.study, source.info, {run: run + offset for run in new}))
        cell.runs = pa.concat_tables([cell.runs, cell.sources[-1].select(runs)])
    differing = sum(known.get(row["seed"], row["value"]) != row["value"] for row in offered)
    return Counter(pooled=len(new), repeated=len(offered) - len(new), differing=differing)


def _common_problems(studies: Sequence[Study]) -> dict[tuple[str, int], ProblemInfo]:
    first: dict[tuple[str, int], tuple[ProblemInfo, Study]] = {}
    for study in studies:
        for problem in manifest_of(study).problems:
            known, owner = first.setdefault((problem.name, problem.dim), (problem, study))
            if owner is not study and not _same_problem(known, owner, problem, study):
                raise InputError(
                    f"{problem.name} (D = {problem.dim}) is not the same problem in {owner.folder} and {study.folder}: "
                    "its definition changed. Repeat the older study's command, or report them apart."
                )
    return {key: problem for key, (problem, _) in first.items()}


def _same_problem(first: ProblemInfo, first_study: Study, second: ProblemInfo, second_study: Study) -> bool:
    codes = [_problem_code(first, first_study), _problem_code(second, second_study)]
    same_code = first.digest == second.digest if None in codes else codes[0] == codes[1]
    return same_code and (first.optimum, first.maximize) == (second.optimum, second.maximize)


def _problem_code(problem: ProblemInfo, study: Study) -> CodeVersion | None:
    cells = (cell for cell in manifest_of(study).cells if (cell.problem, cell.dim) == (problem.name, problem.dim))
    return next((cell.problem_code for cell in cells), None)


def _short_names(folders: list[Path]) -> list[str]:
    whole = [folder.resolve() for folder in folders]
    if len({folder.name for folder in whole}) == len(whole):
        return [folder.name for folder in whole]
    return [os.path.relpath(folder, os.path.commonpath(whole)) for folder in whole]
