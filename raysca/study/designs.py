"""Descriptions and drawings of the best designs, stored so that a report needs no task file."""

import functools
from pathlib import Path

import numpy as np

from raysca.core.problem import Problem
from raysca.problems.source import ProblemSource
from raysca.store.manifest import CellInfo, Design
from raysca.store.run_files import RunFiles, StoredRun
from raysca.study.plan import Plan


def rank_of(run: StoredRun, problem: Problem) -> tuple[float, float]:
    """Less is better."""
    return 0.0 if run["feasible"] else 1 + run["violation"], -run["value"] if problem.maximize else run["value"]


def best_run_of_each_cell(plan: Plan, folder: Path, source: ProblemSource) -> list[tuple[CellInfo, StoredRun]]:
    rank = functools.partial(rank_of, problem=source.load())
    cells = [info for info in plan.infos if (info.problem, info.dim) == (source.name, source.dim)]
    found = [(cell, min(RunFiles(folder, cell).read(), key=rank, default=None)) for cell in cells]
    return [(cell, run) for cell, run in found if run]


def best_designs(plan: Plan, folder: Path) -> list[Design]:
    designs = []
    for source in plan.sources:
        problem = source.load()
        if type(problem).describe is Problem.describe and type(problem).drawing is Problem.drawing:
            continue
        best = best_run_of_each_cell(plan, folder, source)
        winner = min((run for _, run in best), key=functools.partial(rank_of, problem=problem), default=None)
        for cell, run in best:
            x = np.array(run["x"])
            drawing = problem.drawing(x) if run is winner else None
            designs.append(Design(cell.algorithm, source.name, source.dim, run["run"], problem.describe(x), drawing))
    return designs
