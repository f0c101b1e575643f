"""Tasks, the units of work that actors get. The driver cuts each run into them, and each carries all that it needs."""

import contextlib
import traceback
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from raysca.core.errors import InputError

Task = Callable[[], Any]
# Yields tasks that may run side by side, and is sent their results, or thrown TaskFailed.
TaskRounds = Generator[list[Task], list[Any], None]

_PACKAGE = Path(__file__).parent.parent


@dataclass
class RunTasks:
    """The tasks of one run, round by round."""

    rounds: TaskRounds
    kind: str  # tasks of one kind take about equally long
    actors: int | None = None  # the most that may work on it at once, and then on nothing else


@dataclass(frozen=True)
class PoolRequest:
    """What a study asks of the pool."""

    runs: int
    actors_per_run: int
    evaluators: int
    limit: int | None  # None: one actor per CPU of the cluster
    retries: int = 2  # after a crash
    wait_seconds: float = 600.0  # seconds to wait without any actor


class TaskFailed(Exception):
    """`cause` is one line, `details` a traceback or whatever else is known."""

    def __init__(self, cause: str, details: str = "") -> None:
        super().__init__(cause, details)
        self.cause, self.details = cause, details

    @classmethod
    def of(cls, error: BaseException) -> "TaskFailed":
        """As text, because an exception of the user's may not survive the way back to the driver."""
        if isinstance(error, cls):
            return error
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        frames = traceback.extract_tb(error.__traceback__)
        outside = [frame for frame in frames if not Path(frame.filename).is_relative_to(_PACKAGE)]
        own = [frame for frame in outside if "site-packages" not in frame.filename and frame.filename[0] != "<"]
        if own:
            last = [frame for frame in own if frame.filename == own[0].filename][-1]
            cause += f" ({Path(last.filename).name}, line {last.lineno})"
        return cls(cause, "".join(traceback.format_exception(error)))


def run_task(task: Task) -> Any:
    """The task's result, or a TaskFailed."""
    try:
        return task()
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # an objective may call sys.exit
        return TaskFailed.of(error)


def run_in_process(runs: Iterable[RunTasks]) -> None:
    """Compute the runs without Ray."""
    for run in runs:
        with contextlib.suppress(StopIteration):
            tasks = next(run.rounds)
            while True:
                results = []
                for task in tasks:
                    result = run_task(task)
                    results.append(result)
                    if isinstance(result, TaskFailed):
                        tasks = run.rounds.throw(result)
                        break
                else:
                    tasks = run.rounds.send(results)
