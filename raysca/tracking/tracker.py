"""The driver's end of tracking: starts the MLflow process, tells it what has finished, and passes on its warnings."""

import contextlib
import json
import logging
import os
import shlex
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any, NamedTuple

from raysca.files.passwords import without_password
from raysca.tracking.address import Links

log = logging.getLogger(__name__)

BEGIN, CELL, CHECKPOINT, END = "begin", "cell", "checkpoint", "end"
URI_VARIABLE = "MLFLOW_TRACKING_URI"  # not an argument, since it may hold a password
_STOPPING_SECONDS = 5.0


class Checkpoint(NamedTuple):
    """How far a run under way has got."""

    fingerprint: str
    run: int
    evaluations: int
    share: float  # of its budget
    best: float | None  # the best feasible value


class Tracker:
    """With `uri=None` it does nothing. A failure to log is a warning: the results are in the files."""

    def __init__(self, folder: Path, uri: str | None) -> None:
        self._folder, self._uri = folder, uri
        self._links: Links | None = None
        self._trouble = ""
        self._process = None
        if uri:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "raysca.tracking.mlflow_process", str(folder.absolute())],
                env=os.environ | {URI_VARIABLE: uri},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                start_new_session=True,  # Ctrl-C is for the driver
            )
            self._listener = threading.Thread(target=self._listen, daemon=True)
            self._listener.start()

    def begin(self) -> None:
        """There are runs to compute."""
        self._tell([BEGIN], wait=False)

    def cell_finished(self, fingerprint: str) -> None:
        """Never waits. If the MLflow process is too far behind to be told, it finds the cell at the end."""
        self._tell([CELL, fingerprint], wait=False)

    def checkpoint_saved(self, checkpoint: Checkpoint) -> None:
        self._tell([CHECKPOINT, *checkpoint], wait=False)

    def finish(self) -> Links | None:
        """Wait until the whole study is logged."""
        if self._process:
            self._tell([END], wait=True)
            self._process.wait()
            self._listener.join()
            if not self._links:
                command = shlex.join(["python", "-m", "raysca", "sync", str(self._folder)])
                log.warning(
                    "The study is not fully in MLflow (%s). Later, run: %s", self._trouble or "it died", command
                )
        return self._links

    def close(self) -> None:
        if self._process and self._process.stdin:
            self._process.terminate()
            self._process.stdin.close()
            try:
                self._process.wait(_STOPPING_SECONDS)
            except subprocess.TimeoutExpired:
                self._process.kill()
                self._process.wait()

    def _tell(self, message: list[Any], wait: bool) -> None:
        if self._process and self._process.stdin:
            with contextlib.suppress(BlockingIOError, BrokenPipeError):
                os.set_blocking(self._process.stdin.fileno(), wait)
                os.write(self._process.stdin.fileno(), f"{json.dumps(message)}\n".encode())

    def _listen(self) -> None:
        assert self._process and self._process.stdout and self._uri
        with self._process.stdout as answers:
            for message in map(json.loads, answers):
                if "links" in message:
                    self._links = Links(**message["links"])
                elif "warning" in message:
                    log.warning("%s", message["warning"])
                else:
                    if not self._trouble:
                        log.warning("Cannot log to MLflow at %s: %s.", without_password(self._uri), message["trouble"])
                    self._trouble = message["trouble"]
