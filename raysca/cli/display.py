"""Progress in the terminal: a bar, or plain lines where the output goes to a file."""

import contextlib
import logging
import time
from collections.abc import Iterator
from typing import NamedTuple, Self

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from raysca.core.wording import counted
from raysca.study.plan import Plan
from raysca.study.progress import Progress, RunCounts

_LINE_SECONDS = 10.0  # between plain lines; more as the study goes on
_LONG_SECONDS = 20.0  # from which a study's estimate is worth showing


def console(stderr: bool = False) -> Console:
    """Users' labels and paths stay text, and long paths and links stay on one line."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


class _Warnings(logging.Handler):
    def __init__(self, target: Console) -> None:
        super().__init__(logging.WARNING)
        self._target = target

    def emit(self, record: logging.LogRecord) -> None:
        self._target.print(f"Warning: {record.getMessage()}", style="yellow")


@contextlib.contextmanager
def warnings_shown(target: Console) -> Iterator[None]:
    logger, handler = logging.getLogger("raysca"), _Warnings(target)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 1.5 * length:
            decimals = 1 if seconds < 10 * length else 0
            return f"{seconds / length:.{decimals}f} {unit}"
    return f"{seconds:.0f} s"


def amount(number: float) -> str:
    for unit, size in (("billion", 1e9), ("million", 1e6)):
        if number >= size:
            return f"{number / size:,.1f} {unit}"
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


class _Origin(NamedTuple):
    """From where the pace is measured: the latest start of an actor, since starting says nothing of the time left."""

    time: float
    work_done: float
    actors_started: int


class Display(Progress, contextlib.ExitStack):
    def __init__(self, plan: Plan, prefix: str) -> None:
        super().__init__()
        self._console = console(stderr=True)
        self._spinner = Spinner("dots")
        self._status = ""
        self._counts: RunCounts | None = None
        self._began = self._printed = time.monotonic()
        sizes = ((len(plan.algorithms), "algorithm"), (len(plan.sources), "problem"), (plan.settings.runs, "run"))
        self._title = f"{prefix}{plan.settings.name}: {' x '.join(counted(*size) for size in sizes)}"

    def __enter__(self) -> Self:
        super().__enter__()
        self._console.print(self._title, style="bold")
        self.enter_context(warnings_shown(self._console))
        if self._console.is_terminal:
            live = Live(console=self._console, get_renderable=self._frame, transient=True, redirect_stdout=False)
            self.enter_context(live)
        return self

    def status(self, text: str) -> None:
        if text != self._status and not self._console.is_terminal:
            self._console.print(f"{text}...")
        self._status = text

    def begin(self, counts: RunCounts) -> None:
        stored = f" ({counts.stored:,} are stored already)" if counts.stored else ""
        line = f"Computing {counted(counts.runs - counts.stored, 'run')}{stored}"
        line += f": {amount(counts.planned_evaluations)} evaluations on {counted(counts.actors, 'worker')}"
        estimate = counts.work / counts.actors
        self._console.print(f"{line}, roughly {duration(estimate)}." if estimate > _LONG_SECONDS else f"{line}.")
        self._began = self._printed = time.monotonic()
        self._counts = counts
        self._origin = _Origin(self._began, counts.work_done, counts.actors_started)

    def update(self, counts: RunCounts) -> None:
        now = time.monotonic()
        if counts.actors_started != self._origin.actors_started:
            self._origin = _Origin(now, counts.work_done, counts.actors_started)
        if not self._console.is_terminal and now - self._printed > max(_LINE_SECONDS, (now - self._began) / 20):
            self._printed = now
            self._console.print(self._line(counts))

    def end(self, counts: RunCounts) -> None:
        self._counts = None
        elapsed = time.monotonic() - self._began
        rate = amount(counts.evaluations / elapsed)
        self._console.print(
            f"Finished {counted(counts.finished, 'run')} in {duration(elapsed)} ({rate} evaluations/s)."
        )

    def _line(self, counts: RunCounts) -> str:
        elapsed = max(time.monotonic() - self._began, 1e-9)
        parts = [f"{counts.stored + counts.finished:,}/{counts.runs:,} runs"]
        parts += [f"{counts.failed:,} failed"] if counts.failed else []
        if counts.work_done:
            parts.append(f"{amount(counts.evaluations / elapsed)} evaluations/s")
        origin = self._origin
        if counts.work_done > origin.work_done:
            pace = (time.monotonic() - origin.time) / (counts.work_done - origin.work_done)
            parts.append(f"{duration(pace * max(counts.work - counts.work_done, 0))} left")
        return ", ".join(parts)

    def _frame(self) -> Table:
        row = Table.grid(padding=(0, 1))
        if counts := self._counts:
            row.add_row(ProgressBar(counts.work, counts.work_done, width=16), Text(self._line(counts)))
        else:
            row.add_row(self._spinner, Text(self._status))
        return row
