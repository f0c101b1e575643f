"""The process that logs a study. It reads the fingerprints of finished cells, and answers in lines of JSON.

Apart from the driver, MLflow can neither slow the study, nor hang it, nor change the caller's environment.
"""

import json
import logging
import os
import signal
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from filelock import FileLock

from raysca.files.passwords import message_without_passwords
from raysca.tracking.address import is_server
from raysca.tracking.study_logger import StudyLogger
from raysca.tracking.tracker import END, URI_VARIABLE


class _MlflowProcess(logging.Handler):
    def __init__(self, folder: Path, uri: str) -> None:
        super().__init__(logging.WARNING)
        self._folder, self._uri = folder, uri
        self._answers, sys.stdout = sys.stdout, sys.stderr  # whatever MLflow prints is not an answer
        self._driver = os.getppid()
        self._stopping = self._study_has_ended = False
        signal.signal(signal.SIGTERM, self._stop)  # between runs, so that none is left RUNNING

    def emit(self, record: logging.LogRecord) -> None:
        self._answer(warning=record.getMessage())

    def follow(self) -> None:
        """Log each cell as it finishes, and the whole study at its end."""
        study_logger = None
        try:
            study_logger = self._open()
            cells = defaultdict(list)
            for cell in study_logger.manifest.cells:
                cells[cell.fingerprint].append(cell)
            for fingerprint in self._finished_cells():
                for cell in cells[fingerprint]:
                    study_logger.log_cell(cell)
        except Exception as error:
            study_logger = None
            self._answer(trouble=self._cause(error))
            for _ in self._finished_cells():  # only to wait for the end
                pass
        if self._study_has_ended:
            try:  # a server that was down may be back
                self._answer(links=vars((study_logger or self._open()).log_study()))
            except Exception as error:
                self._answer(trouble=self._cause(error))

    def _finished_cells(self) -> Iterator[str]:
        """Their fingerprints, until the study ends or the driver is gone."""
        while line := self._next_line():
            if line == END:
                self._study_has_ended = True
                return
            yield line

    def _open(self) -> StudyLogger:
        study_logger = StudyLogger(self._folder, self._uri)
        if is_server(self._uri) and study_logger.artifacts_stay_here():
            self._answer(warning="The MLflow server does not serve artifacts, so they stay on this machine's disk.")
        return study_logger

    def _next_line(self) -> str:
        line = "" if self._stopping else sys.stdin.readline().strip()
        return "" if self._stopping or os.getppid() != self._driver else line

    def _stop(self, *_: object) -> None:
        self._stopping = True

    def _cause(self, error: Exception) -> str:
        text = message_without_passwords(str(error), [self._uri]).strip()
        for sign, meaning in (("Connection refused", "connection refused"), ("timed out", "no answer in time")):
            if sign in text:
                return meaning
        return (text.splitlines() or [type(error).__name__])[0][:200]

    def _answer(self, **message: Any) -> None:
        print(json.dumps(message), file=self._answers, flush=True)


if __name__ == "__main__":
    study_folder = Path(sys.argv[1])
    process = _MlflowProcess(study_folder, os.environ[URI_VARIABLE])
    logging.getLogger("raysca.tracking").addHandler(process)
    with FileLock(study_folder / ".tracking.lock"):  # that of a killed driver may still be at work
        process.follow()
