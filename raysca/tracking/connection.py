"""Opening an MLflow store, and finding a study's experiment in it."""

import itertools
import logging
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from filelock import FileLock

from raysca.tracking.address import ENVIRONMENT, SQLITE, sqlite_path

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

log = logging.getLogger(__name__)


def connect(uri: str) -> "MlflowClient":
    """Changes this process's environment and, for SQLite, its working directory."""
    for name, value in ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    from mlflow import MlflowClient

    if not (database := sqlite_path(uri)):
        return MlflowClient(uri)
    # In a URI, a ? or % in the folder's name would silently mean another file.
    database.parent.mkdir(parents=True, exist_ok=True)
    os.chdir(database.parent)
    with FileLock(f"{database}.lock"):
        if not database.exists():  # built aside, since MLflow cannot open one whose creation was cut short
            partial = database.with_name(f"{database.name}.partial")
            for stale in (partial, partial.with_name(f"{partial.name}-journal")):
                stale.unlink(missing_ok=True)
            MlflowClient(f"{SQLITE}{partial.name}").search_experiments(max_results=1)
            partial.rename(database)
    return MlflowClient(f"{SQLITE}{database.name}")


def experiment_id(client: "MlflowClient", uri: str, wanted: str) -> str:
    """Creates the experiment if need be. A deleted one keeps its name, so then the next free number is added."""
    from mlflow.exceptions import MlflowException

    for number in itertools.count(1):
        name = wanted if number == 1 else f"{wanted} ({number})"
        if (experiment := client.get_experiment_by_name(name)) is None:
            break
        if experiment.lifecycle_stage == "active":
            return experiment.experiment_id
    if name != wanted:
        log.warning("The MLflow experiment %r has been deleted; logging to %r.", wanted, name)
    database = sqlite_path(uri)
    location = (database.parent / "mlartifacts").as_uri() if database else None
    try:
        return client.create_experiment(name, location, {"mlflow.experimentKind": "custom_model_development"})
    except MlflowException:  # another study may have been quicker
        if experiment := client.get_experiment_by_name(name):
            return experiment.experiment_id
        raise


def search(client: "MlflowClient", experiments: list[str], query: str) -> Iterator["Run"]:
    """Newest first."""
    token = None
    while True:
        page = client.search_runs(experiments, query, page_token=token)
        yield from page
        if not (token := page.token):
            return
