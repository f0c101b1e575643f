"""Which MLflow store is meant, and links into its UI. Imports no MLflow."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from raysca.core.errors import InputError
from raysca.files.digest import digest
from raysca.files.passwords import is_ambiguous, percent_encoded, without_password

DEFAULT_DATABASE = "mlflow.db"
DEFAULT_PORT = 5000
SQLITE = "sqlite:///"
STUDY_TAG, KIND_TAG, KEY_TAG, STATE_TAG = (f"raysca.{name}" for name in ("study", "kind", "key", "state"))
_WORKFLOW = {"workflowType": "machine_learning"}  # or a new browser opens on an empty page about language models

# MLflow reads these when it is imported. The first two keep it from contacting anything but the store.
ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",  # by default a server that is down blocks each call for four minutes
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "10",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
}


def tracking_uri(setting: str | None) -> str:
    """A URI that means the same in any folder, and to any library."""
    uri = setting or os.environ.get("MLFLOW_TRACKING_URI") or DEFAULT_DATABASE
    if uri.startswith(SQLITE) or ("://" not in uri and uri.endswith((".db", ".sqlite"))):
        path = Path(uri.removeprefix(SQLITE)).expanduser().absolute()
        if set(path.name) & set("?%"):
            raise InputError("The name of an MLflow database cannot contain ? or %.")
        return f"{SQLITE}{path}"
    if uri.startswith("file:") or ("://" not in uri and not uri.startswith("databricks")):
        shown = without_password(uri)
        raise InputError(f"tracking.uri must be a server (http://host:5000) or a database (mlflow.db), not {shown!r}.")
    if is_ambiguous(uri):
        raise InputError("The host in the MLflow URI is unclear. Write / in a password as %2F, and @ in a path as %40.")
    return percent_encoded(uri) if "://" in uri else uri


def study_uri(chosen: str | None, settings: dict[str, Any]) -> str:
    """A stored study's store, unless another is chosen. No password is stored, but the environment may have it."""
    uri, ambient = chosen or settings["tracking"]["uri"], os.environ.get("MLFLOW_TRACKING_URI", "")
    is_same_store = uri and percent_encoded(without_password(ambient)) == percent_encoded(uri)
    return tracking_uri(ambient if is_same_store else uri)


def is_server(uri: str) -> bool:
    return uri.startswith(("http://", "https://"))


def sqlite_path(uri: str) -> Path | None:
    return Path(uri.removeprefix(SQLITE)) if uri.startswith(SQLITE) else None


def tag_query(tags: dict[str, str]) -> str:
    """The tags' values must be ours, never a user's text."""
    return " and ".join(f"tags.`{key}` = '{value}'" for key, value in tags.items())


def view_key(kind: str, *study_ids: str) -> str:
    """Names the saved view of the `runs` or the `curves` of these studies."""
    return f"{kind}-{digest(study_ids)[:8]}"


@dataclass(frozen=True)
class Links:
    """Where a study is in MLflow, or a comparison of several."""

    uri: str
    experiments: list[str]
    study_ids: list[str]
    has_views: bool  # without them, the links only filter the runs
    study_run: str = ""  # whose artifacts are the result files

    def runs(self, port: int = DEFAULT_PORT) -> str:
        return self._link(port, self._view("runs", {}))

    def comparison(self, port: int = DEFAULT_PORT) -> str:
        return self._link(port, self._view("curves", {KIND_TAG: "algorithm"}) | {"compareRunsMode": "CHART"})

    def _view(self, kind: str, tags: dict[str, str]) -> dict[str, str]:
        if self.has_views:
            return {"viewStateShareKey": view_key(kind, *self.study_ids)}
        return {"searchFilter": tag_query({STUDY_TAG: self.study_ids[0]} | tags)}

    def _link(self, port: int, query: dict[str, str]) -> str:
        base = without_password(self.uri).rstrip("/") if is_server(self.uri) else f"http://127.0.0.1:{port}"
        page = f"experiments/{self.experiments[0]}/runs"
        if len(self.experiments) > 1:
            page = "compare-experiments/s"
            query = {"experiments": json.dumps(self.experiments, separators=(",", ":"))} | query
        return f"{base}/#/{page}?{urlencode(query | _WORKFLOW, quote_via=quote)}"
