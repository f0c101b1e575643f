"""Makes an MLflow run hold what it should, with as few writes as that takes."""

import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from raysca.tracking.address import KEY_TAG, KIND_TAG, STATE_TAG
from raysca.tracking.mlflow_runs import PROGRESS, UNDER_WAY, MlflowRun

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

PARENT_TAG = "mlflow.parentRunId"
_DESCRIPTION_TAG = "mlflow.note.content"


@dataclass
class LoggedRun:
    id: str
    start: int
    end: int | None  # None while it is RUNNING
    tags: dict[str, str]
    metrics: dict[str, float] = field(default_factory=dict)  # the last value of each


class RunWriter:
    def __init__(self, client: "MlflowClient", experiment: str, found: list["Run"], tags: dict[str, str]) -> None:
        """`found` are the study's runs so far, and `tags` are for its new ones."""
        self._client, self._experiment, self._tags = client, experiment, tags
        self.logged: dict[str, LoggedRun] = {}  # by key
        for run in found:
            info, data = run.info, run.data
            if info.status in ("RUNNING", "KILLED"):  # cut short, so what it holds is not known
                client.set_terminated(info.run_id, "KILLED")
                client.delete_run(info.run_id)
            else:
                logged = LoggedRun(info.run_id, info.start_time, info.end_time, dict(data.tags), dict(data.metrics))
                self.logged[data.tags[KEY_TAG]] = logged

    def write(self, wanted: MlflowRun, tags: dict[str, str]) -> LoggedRun:
        """A run in the same state, or under way, keeps its id and gains what it lacks. Any other is replaced."""
        if wanted.key in self.logged and self.logged[wanted.key].tags[STATE_TAG] not in (wanted.state, UNDER_WAY):
            self.delete(wanted.key)  # a run's parameters and steps cannot be changed
        tags = tags | {_DESCRIPTION_TAG: wanted.description}
        is_new = wanted.key not in self.logged
        if is_new:
            self._create(wanted, tags)
        logged = self.logged[wanted.key]
        for name, value in tags.items():
            if name not in logged.tags:  # users may have changed them
                self.set_tag(logged, name, value)
        self._add_metrics(logged, wanted, with_parameters=is_new)
        if is_new and wanted.write_artifacts:
            with tempfile.TemporaryDirectory(prefix="raysca-") as folder:
                wanted.write_artifacts(Path(folder))
                self._client.log_artifacts(logged.id, folder)
        if wanted.state != UNDER_WAY:
            self.set_tag(logged, STATE_TAG, wanted.state)
            self._end(logged, "FINISHED" if wanted.complete else "FAILED", wanted.seconds)
        return logged

    def set_tag(self, logged: LoggedRun, name: str, value: str) -> None:
        if logged.tags.get(name) != value:
            self._client.set_tag(logged.id, name, value)
            logged.tags[name] = value

    def delete(self, key: str) -> None:
        logged = self.logged[key]
        if logged.end is None:
            self._end(logged, "FAILED", 0)
        self._client.delete_run(logged.id)
        del self.logged[key]

    def kill_open_runs(self) -> None:
        for logged in self.logged.values():
            if logged.end is None:
                self._client.set_terminated(logged.id, "KILLED")

    def _end(self, logged: LoggedRun, status: str, seconds: float) -> None:
        end = logged.start + max(round(1000 * seconds), 1)
        if logged.end != end:
            self._client.set_terminated(logged.id, status, end)
            logged.end = end

    def _create(self, wanted: MlflowRun, tags: dict[str, str]) -> None:
        tags = self._tags | tags | {KIND_TAG: wanted.kind, KEY_TAG: wanted.key, STATE_TAG: wanted.state}
        run = self._client.create_run(self._experiment, wanted.start, tags, wanted.name[:250])
        self.logged[wanted.key] = LoggedRun(run.info.run_id, wanted.start, None, tags)

    def _add_metrics(self, logged: LoggedRun, wanted: MlflowRun, with_parameters: bool) -> None:
        from mlflow.entities import Metric, Param

        new = {name: series for name, series in wanted.metrics.items() if series and name not in logged.metrics}
        if PROGRESS in wanted.metrics and wanted.metrics[PROGRESS][-1][1] != logged.metrics.get(PROGRESS):
            new[PROGRESS] = wanted.metrics[PROGRESS]
        new |= wanted.new_points
        if new and logged.end is not None:  # so that a write which is cut short will be noticed
            self._client.update_run(logged.id, "RUNNING")
            logged.end = None
        now = int(time.time() * 1000)
        metrics = [Metric(name, value, now, step) for name, series in new.items() for step, value in series]
        parameters = [Param(name, str(value)) for name, value in wanted.parameters.items()]
        self._client.log_batch(logged.id, metrics, parameters if with_parameters else [])
        logged.metrics |= {name: series[-1][1] for name, series in new.items() if series}
