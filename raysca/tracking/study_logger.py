"""Brings a study's MLflow runs in line with its files. Doing so twice changes nothing."""

import logging
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from raysca.store.manifest import CellInfo
from raysca.store.run_files import descriptions
from raysca.store.study import load, manifest_of
from raysca.tracking import views
from raysca.tracking.address import KEY_TAG, KIND_TAG, STUDY_TAG, Links, tag_query, view_key
from raysca.tracking.connection import connect, experiment_id, search
from raysca.tracking.curves import median_key
from raysca.tracking.mlflow_runs import PROGRESS, MlflowRun, MlflowRuns, cell_key, key_of_algorithm, key_of_cell
from raysca.tracking.progress import StudyProgress
from raysca.tracking.run_writer import PARENT_TAG, LoggedRun, RunWriter

log = logging.getLogger(__name__)


class StoppedError(Exception):
    """The logging was told to stop, and did so between two runs."""


class StudyLogger:
    def __init__(self, folder: Path, uri: str, must_stop: Callable[[], bool]) -> None:
        self._folder, self._uri, self._must_stop = folder.absolute(), uri, must_stop
        study = load(self._folder)
        self._manifest, self._mlflow_runs = manifest_of(study), MlflowRuns(study)
        self.progress = StudyProgress(self._folder)
        self._client = connect(uri)
        name = self._manifest.settings["tracking"]["experiment"] or self._manifest.name
        self._experiment = experiment_id(self._client, uri, name)
        self._claim_former_runs()
        own = {STUDY_TAG: self._manifest.id}
        found = list(search(self._client, [self._experiment], tag_query(own)))
        tags = own | {"raysca.folder": self._folder.name} | self._manifest.origin
        self._writer = RunWriter(self._client, self._experiment, found, tags)
        self._mlflow_runs.began = min(
            [self._mlflow_runs.began, *(cell.start for cell in self._logged("cell").values())]
        )
        self._unseen: dict[str, list[CellInfo]] = defaultdict(list)  # by fingerprint, which labels may share
        for cell in self._manifest.cells:
            self._unseen[cell.fingerprint].append(cell)
        self._is_under_way = False

    def begin(self) -> None:
        """New results are coming, so each algorithm gets a new run that shows them as they do."""
        self._is_under_way = True
        for key in self._logged("algorithm"):
            self._writer.delete(key)
        algorithms = [self._mlflow_runs.of_algorithm(label) for label in self._mlflow_runs.cells_of]
        for mlflow_run in algorithms:
            self._write_algorithm(mlflow_run)
        self._nest_cells()
        self._save_views(algorithms, complete=False, oldest_first=True)

    def log_cells(self, fingerprint: str) -> None:
        for cell in self._unseen.pop(fingerprint, []):
            if mlflow_run := self._mlflow_runs.of_cell(cell):
                self._write(mlflow_run, {PARENT_TAG: self._parent(cell.algorithm).id})

    def log_progress(self) -> None:
        if not self._is_under_way:
            return
        for label, cells in self._mlflow_runs.cells_of.items():
            mlflow_run = self._mlflow_runs.of_algorithm(label)
            mlflow_run.metrics[PROGRESS] = [(0, self.progress.share(cells))]  # with one step, it is drawn as a bar
            for cell in cells:
                problem = self._mlflow_runs.problems[cell.problem, cell.dim]
                mlflow_run.new_points |= self.progress.new_point(cell, problem)
            self._write_algorithm(mlflow_run)

    def log_study(self) -> Links:
        """Whatever is not logged yet, and what can only be said of the study as a whole."""
        self._mlflow_runs.study = load(self._folder)  # the tables are written by now
        for fingerprint in list(self._unseen):
            self.log_cells(fingerprint)
        algorithms = self._mlflow_runs.of_algorithms()
        # A rank among other rivals would mislead. Cells of earlier settings stay: they are still true.
        for key in self._logged("algorithm").keys() - {mlflow_run.key for mlflow_run in algorithms}:
            self._writer.delete(key)
        for mlflow_run in algorithms:
            self._write_algorithm(mlflow_run)
        self._nest_cells()
        whole = self._mlflow_runs.of_study()
        logged = self._write(whole, {})
        # The table must open on the end where this run is. The first release put it after the cells.
        has_views = self._save_views(algorithms, whole.complete, oldest_first=logged.start < self._mlflow_runs.began)
        return Links(self._uri, [self._experiment], [self._manifest.id], has_views, logged.id)

    def kill_open_runs(self) -> None:
        self._writer.kill_open_runs()

    def artifacts_stay_here(self) -> bool:
        """Whether the store has this process write artifacts to its own disk."""
        location = self._client.get_experiment(self._experiment).artifact_location
        return location.startswith(("/", "file:"))

    def _claim_former_runs(self) -> None:
        """Format 1 made the id from the path. Runs under it are this study's, unless one is of a cell that it lacks."""
        if not self._manifest.former_id:
            return
        runs = list(search(self._client, [self._experiment], tag_query({STUDY_TAG: self._manifest.former_id})))
        own = set(map(key_of_cell, self._manifest.cells))
        own |= {cell_key(cell["fingerprint"], cell.get("algorithm", "")) for cell in descriptions(self._folder)}
        if all(run.data.tags[KEY_TAG] in own for run in runs if run.data.tags[KIND_TAG] == "cell"):
            for run in runs:
                self._client.set_tag(run.info.run_id, STUDY_TAG, self._manifest.id)

    def _logged(self, kind: str) -> dict[str, LoggedRun]:
        return {key: logged for key, logged in self._writer.logged.items() if logged.tags[KIND_TAG] == kind}

    def _parent(self, label: str) -> LoggedRun:
        logged = self._writer.logged.get(key_of_algorithm(label))
        return logged or self._write_algorithm(self._mlflow_runs.of_algorithm(label))

    def _nest_cells(self) -> None:
        """Each goes under its algorithm's present run, or with the cells of earlier settings."""
        parent_keys = {key_of_cell(cell): key_of_algorithm(cell.algorithm) for cell in self._manifest.cells}
        earlier, has_earlier_cells = self._mlflow_runs.of_earlier_cells(), False
        for key, cell in self._logged("cell").items():
            self._stop_if_told()
            parent = self._writer.logged.get(parent_keys.get(key, ""))
            if not parent:
                parent, has_earlier_cells = self._write(earlier, {}), True
            self._writer.set_tag(cell, PARENT_TAG, parent.id)
        if earlier.key in self._writer.logged and not has_earlier_cells:
            self._writer.delete(earlier.key)

    def _write_algorithm(self, mlflow_run: MlflowRun) -> LoggedRun:
        number = list(self._mlflow_runs.cells_of).index(mlflow_run.name)
        return self._write(mlflow_run, {views.COLOUR_TAG: views.COLOURS[number % len(views.COLOURS)]})

    def _write(self, mlflow_run: MlflowRun, tags: dict[str, str]) -> LoggedRun:
        self._stop_if_told()
        return self._writer.write(mlflow_run, tags)

    def _stop_if_told(self) -> None:
        if self._must_stop():
            raise StoppedError

    def _save_views(self, algorithms: list[MlflowRun], complete: bool, oldest_first: bool) -> bool:
        """Whether the store took them."""
        from mlflow.exceptions import MlflowException

        own, problems = {STUDY_TAG: self._manifest.id}, self._manifest.problems
        charts = views.charts_of(problems, [mlflow_run.metrics for mlflow_run in algorithms])
        result = "mean_rank" if len(algorithms) > 1 else median_key(problems[0])
        wanted = {
            "runs": views.table_view(tag_query(own), problems, result if complete else PROGRESS, oldest_first),
            "curves": views.chart_view(tag_query(own | {KIND_TAG: "algorithm"}), charts, by_rank=True),
        }
        try:
            for kind, view in wanted.items():
                key = view_key(kind, self._manifest.id)
                views.save_view(self._client, self._experiment, key, f"{self._folder.name}: {kind}", view)
        except MlflowException as error:
            log.warning("MLflow refused the study's views (%s), so its links show its own layout.", error.error_code)
            return False
        return True
