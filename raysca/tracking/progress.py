"""How far each algorithm has got, while a study is under way."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from raysca.analysis.reading.cells import to_quantity
from raysca.store.manifest import CellInfo, ProblemInfo
from raysca.store.run_files import RunFiles
from raysca.tracking.curves import Series, as_charted, chart_key, finite
from raysca.tracking.tracker import Checkpoint


class StudyProgress:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._latest: dict[str, dict[int, Checkpoint]] = defaultdict(dict)  # by fingerprint and run
        self._logged_steps: dict[tuple[str, str], int] = {}
        self._complete: set[str] = set()

    def add(self, checkpoint: Checkpoint) -> None:
        self._latest[checkpoint.fingerprint][checkpoint.run] = checkpoint

    def share(self, cells: list[CellInfo]) -> float:
        """Of the cells' runs. One under way counts with the share of its budget that it has spent."""
        return sum(map(self._runs_done, cells)) / sum(cell.runs for cell in cells)

    def new_point(self, cell: CellInfo, problem: ProblemInfo) -> dict[str, Series]:
        """The best so far of the cell's first run to reach a checkpoint, unless it has been given before."""
        checkpoint = next(iter(self._latest[cell.fingerprint].values()), None)
        key = cell.fingerprint, cell.algorithm
        if not checkpoint or checkpoint.best is None or self._logged_steps.get(key) == checkpoint.evaluations:
            return {}
        self._logged_steps[key] = checkpoint.evaluations
        best = as_charted(float(to_quantity(np.array(checkpoint.best), problem)), problem)
        return {chart_key(problem, running=True): finite([checkpoint.evaluations], [best])}

    def _runs_done(self, cell: CellInfo) -> float:
        if cell.fingerprint in self._complete:
            return cell.runs
        finished = {run for run in RunFiles(self._folder, cell).finished() if run <= cell.runs}
        if len(finished) == cell.runs:
            self._complete.add(cell.fingerprint)
        checkpoints = self._latest[cell.fingerprint].values()
        return len(finished) + sum(checkpoint.share for checkpoint in checkpoints if checkpoint.run not in finished)
