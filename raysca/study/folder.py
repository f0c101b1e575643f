"""Where a study's files go, and the lock on that folder."""

import contextlib
import dataclasses
import logging
import os
import re
import secrets
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from raysca.cluster.ray_job import in_ray_job, is_temporary
from raysca.core.errors import InputError
from raysca.files.digest import digest
from raysca.store.manifest import MANIFEST, Manifest
from raysca.store.run_files import STORE
from raysca.study.delivery import ServerOnlySettings
from raysca.study.settings import Settings
from raysca.tracking.address import DEFAULT_DATABASE, is_server, sqlite_path, tracking_uri

log = logging.getLogger(__name__)

CONFIG = "config.yaml"
FAILURES = "failures.txt"
_LOCK = ".lock"
_OVERWRITTEN = (CONFIG, FAILURES, STORE, "runs.parquet", "convergence.parquet", "report.html", "tables", "figures")


def folder_name(text: str) -> str:
    """One path component that is safe on any system."""
    return re.sub(r"[^\w=+,.@-]+", "_", unicodedata.normalize("NFC", text)).strip("._")[:120] or "_"


def default_out(name: str) -> Path:
    return Path("results", folder_name(name))


def with_locations(settings: Settings) -> Settings:
    """The settings with `out` and `tracking.uri` made definite. In a Ray job, neither may be left in Ray's copy."""
    out = Path(settings.out).expanduser() if settings.out else default_out(settings.name)
    tracking = settings.tracking
    uri = tracking_uri(tracking.uri) if tracking.enabled else None
    if in_ray_job():
        if not out.is_absolute() or is_temporary(out):
            if not (uri and is_server(uri)) or out.is_absolute():
                raise InputError(
                    f"In a Ray job, out={out} would be lost with Ray's temporary copy of the working directory. "
                    "Set out to an absolute path on a shared folder, "
                    "or tracking.uri to an MLflow server, which then gets the results."
                )
            out = Path.home() / "raysca" / out
            settings = ServerOnlySettings(**vars(settings))
            log.warning("The results go to the MLflow server. This node keeps the run files in %s.", out)
        if uri and (database := sqlite_path(uri)) and is_temporary(database):
            uri = tracking_uri(str(out / DEFAULT_DATABASE))
            log.warning("Tracking goes to %s, since Ray's copy of the working directory is temporary.", uri)
    return dataclasses.replace(settings, out=str(out), tracking=dataclasses.replace(tracking, uri=uri or tracking.uri))


@contextlib.contextmanager
def locked_folder(folder: Path) -> Iterator[None]:
    """Holds the folder for one study at a time."""
    if not (folder / _LOCK).exists() and not (folder / MANIFEST).exists():
        for name in _OVERWRITTEN:
            if os.path.lexists(folder / name):
                raise InputError(f"{folder} holds no study, and its {name} would be overwritten. Choose another out.")
    lock = FileLock(folder / _LOCK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"Another study is running in {folder}. Wait for it, or choose another out.") from None
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot use {folder} as out: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()


def location_of(folder: Path) -> list[str]:
    """A folder that is moved keeps its inode, and one that is mounted again its path. A copy keeps neither."""
    return [digest(str(folder.resolve())), digest(folder.stat().st_ino)]


def study_ids(folder: Path, previous: Manifest | None) -> tuple[str, str]:
    """The id under which MLflow knows the study, and any that format 1 gave it. A copy is another study."""
    if previous and set(previous.location) & set(location_of(folder)):
        return previous.id, previous.former_id
    return secrets.token_hex(12), previous.id if previous and not previous.location else ""
