"""The programs that an objective starts, so that they can be ended with it."""

import contextlib
import secrets
import threading
import time
from collections.abc import Iterator

import psutil

from raysca.cluster.variables import environment_variable

_MARK = "RAYSCA_EVALUATION"
_POLL_SECONDS = 0.1


class Programs:
    """Those started from now on: new descendants of this process, and any that have left it but inherited a mark."""

    def __init__(self) -> None:
        self.overdue_at: float | None = None  # by time.monotonic, while an evaluation is under way
        self._mark = secrets.token_hex(8)
        self._earlier = set(psutil.Process().children())

    @contextlib.contextmanager
    def watched(self) -> Iterator[None]:
        """End them once they are overdue. That takes a thread, since no signal handler runs during `os.system`."""
        over = threading.Event()

        def watch() -> None:
            while not over.wait(_POLL_SECONDS):
                if time.monotonic() > (self.overdue_at or float("inf")) + _POLL_SECONDS:
                    self.end()

        watcher = threading.Thread(target=watch, daemon=True)
        with environment_variable(_MARK, self._mark):
            watcher.start()
            try:
                yield
            finally:
                over.set()
                watcher.join()

    def end(self) -> None:
        own = psutil.Process()
        started = [child for child in own.children() if child not in self._earlier]
        started += [process for process in psutil.process_iter() if process != own and self._is_marked(process)]
        for process in list(started):
            with contextlib.suppress(psutil.Error):
                started += process.children(recursive=True)
        for process in started:
            with contextlib.suppress(psutil.Error):
                process.kill()

    def _is_marked(self, process: psutil.Process) -> bool:
        try:
            return process.environ().get(_MARK) == self._mark
        except (psutil.Error, OSError):
            return False
