"""The process that logs a study. It reads the fingerprints of finished cells, and answers in lines of JSON.

Apart from the driver, MLflow can neither slow the study, nor hang it, nor change the caller's environment.
"""

import json
import logging
import os
import signal
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from filelock import FileLock

from raysca.files.passwords import message_without_passwords
from raysca.tracking.address import is_server
from raysca.tracking.follower import END, URI_VARIABLE
from raysca.tracking.logbook import Logbook


class _Scribe(logging.Handler):
    def __init__(self, folder: Path, uri: str) -> None:
        super().__init__(logging.WARNING)
        self._folder, self._uri = folder, uri
        self._answers, sys.stdout = sys.stdout, sys.stderr  # whatever MLflow prints is not an answer
        self._driver = os.getppid()
        self._stopping = False
        signal.signal(signal.SIGTERM, self._stop)  # between runs, so that none is left RUNNING

    def emit(self, record: logging.LogRecord) -> None:
        self._answer(warning=record.getMessage())

    def follow(self) -> None:
        logbook, ended = None, False
        try:
            logbook = self._open()
            cells = defaultdict(list)
            for cell in logbook.manifest.cells:
                cells[cell.fingerprint].append(cell)
            while (line := self._next_line()) and not (ended := line == END):
                for cell in cells[line]:
                    logbook.log_cell(cell)
        except Exception as error:
            logbook = None
            self._answer(trouble=self._cause(error))
            while (line := self._next_line()) and not (ended := line == END):
                pass
        if ended:
            try:  # a server that was down may be back
                self._answer(links=vars((logbook or self._open()).log_study()))
            except Exception as error:
                self._answer(trouble=self._cause(error))

    def _open(self) -> Logbook:
        logbook = Logbook(self._folder, self._uri)
        if is_server(self._uri) and logbook.artifacts_stay_here():
            self._answer(warning="The MLflow server does not serve artifacts, so they stay on this machine's disk.")
        return logbook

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
    scribe = _Scribe(study_folder, os.environ[URI_VARIABLE])
    logging.getLogger("raysca.tracking").addHandler(scribe)
    with FileLock(study_folder / ".tracking.lock"):  # that of a killed driver may still be at work
        scribe.follow()
