"""Brings a study's MLflow runs in line with its files. Doing so twice changes nothing."""

import logging
import tempfile
import time
from pathlib import Path

from raysca.store.manifest import CellInfo
from raysca.store.run_files import descriptions
from raysca.store.study import load, manifest_of
from raysca.tracking.address import Links
from raysca.tracking.connection import connect, experiment_id, search
from raysca.tracking.mlflow_runs import MlflowRun, MlflowRuns, cell_key

log = logging.getLogger(__name__)

STUDY_TAG, KIND_TAG, KEY_TAG, STATE_TAG = (f"raysca.{name}" for name in ("study", "kind", "key", "state"))


class StudyLogger:
    def __init__(self, folder: Path, uri: str) -> None:
        self._folder, self._uri = folder.absolute(), uri
        study = load(self._folder)
        self.manifest, self._mlflow_runs = manifest_of(study), MlflowRuns(study)
        self._client = connect(uri)
        name = self.manifest.settings["tracking"]["experiment"] or self.manifest.name
        self._experiment = experiment_id(self._client, uri, name)
        self._logged: dict[str, tuple[str, str, str]] = {}  # run id, state and kind, by key
        self._seen: set[tuple[str, str]] = set()
        self._claim_former_runs()
        for run in list(search(self._client, [self._experiment], {STUDY_TAG: self.manifest.id})):
            if run.info.status in ("RUNNING", "KILLED"):  # cut short, so what it holds is not known
                self._client.set_terminated(run.info.run_id, "KILLED")
                self._client.delete_run(run.info.run_id)
            else:
                tags = run.data.tags
                self._logged[tags[KEY_TAG]] = run.info.run_id, tags[STATE_TAG], tags[KIND_TAG]

    def log_cell(self, cell: CellInfo) -> None:
        if (cell.fingerprint, cell.algorithm) in self._seen:
            return
        if mlflow_run := self._mlflow_runs.of_cell(cell):
            self._log(mlflow_run)
            self._seen.add((cell.fingerprint, cell.algorithm))

    def log_study(self) -> Links:
        """Whatever is not logged yet, and what can only be said of the study as a whole."""
        self._mlflow_runs.study = load(self._folder)  # the tables are written by now
        for cell in self.manifest.cells:
            self.log_cell(cell)
        algorithms = self._mlflow_runs.of_algorithms()
        # A rank among other rivals would mislead. Cells of earlier settings stay: they are still true.
        for key, (run_id, _, kind) in self._logged.items():
            if kind == "algorithm" and key not in {mlflow_run.key for mlflow_run in algorithms}:
                self._client.delete_run(run_id)
        runs = [self._log(mlflow_run) for mlflow_run in reversed(algorithms)][::-1]  # the UI lists the newest first
        return Links(self._uri, self._experiment, runs, self._log(self._mlflow_runs.of_study()))

    def artifacts_stay_here(self) -> bool:
        """Whether the store has this process write artifacts to its own disk."""
        location = self._client.get_experiment(self._experiment).artifact_location
        return location.startswith(("/", "file:"))

    def _claim_former_runs(self) -> None:
        """Format 1 made the id from the path. Runs under it are this study's, unless one is of a cell that it lacks."""
        if not self.manifest.former_id:
            return
        runs = list(search(self._client, [self._experiment], {STUDY_TAG: self.manifest.former_id}))
        own = {cell_key(cell.fingerprint, cell.algorithm) for cell in self.manifest.cells}
        own |= {cell_key(cell["fingerprint"], cell.get("algorithm", "")) for cell in descriptions(self._folder)}
        if all(run.data.tags[KEY_TAG] in own for run in runs if run.data.tags[KIND_TAG] == "cell"):
            for run in runs:
                self._client.set_tag(run.info.run_id, STUDY_TAG, self.manifest.id)

    def _log(self, mlflow_run: MlflowRun) -> str:
        from mlflow.entities import Metric, Param

        if mlflow_run.key in self._logged:
            run_id, state, _ = self._logged[mlflow_run.key]
            if state == mlflow_run.state:
                return run_id
            self._client.delete_run(run_id)  # a run's parameters and steps cannot be changed
        tags = {
            STUDY_TAG: self.manifest.id,
            KIND_TAG: mlflow_run.kind,
            KEY_TAG: mlflow_run.key,
            STATE_TAG: mlflow_run.state,
        }
        tags |= {"raysca.folder": self._folder.name} | (
            {"mlflow.note.content": mlflow_run.note} if mlflow_run.note else {}
        )
        run_id = self._client.create_run(self._experiment, tags=tags, run_name=mlflow_run.name[:250]).info.run_id
        now = int(time.time() * 1000)
        metrics = [
            Metric(name, value, now, step) for name, series in mlflow_run.metrics.items() for step, value in series
        ]
        self._client.log_batch(
            run_id, metrics, [Param(name, str(value)) for name, value in mlflow_run.parameters.items()]
        )
        if mlflow_run.write_artifacts:
            with tempfile.TemporaryDirectory(prefix="raysca-") as folder:
                mlflow_run.write_artifacts(Path(folder))
                self._client.log_artifacts(run_id, folder)
        self._client.set_terminated(run_id, "FINISHED" if mlflow_run.complete else "FAILED")
        self._logged[mlflow_run.key] = run_id, mlflow_run.state, mlflow_run.kind
        return run_id
