"""Which tasks go to an actor next, and what becomes of their results. It knows nothing of Ray."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from raysca.cluster.tasks import RunTasks, Task, TaskFailed

# A remote call costs a few milliseconds, so short tasks travel together; a finished one waits no longer than this.
CALL_SECONDS = 0.25
_SHORTEST_CALL_SECONDS = 0.02
_MOST_TASKS_PER_CALL = 500
_MEMORY = 0.1  # the weight of the latest duration


@dataclass
class _Durations:
    """How long the recent tasks of one kind took."""

    mean: float = math.inf
    variance: float = 0.0
    count: int = 0

    def add(self, seconds: float) -> None:
        self.count += 1
        if self.count == 1:
            self.mean = seconds
        weight, gap = max(1 / self.count, _MEMORY), seconds - self.mean
        self.mean = max(self.mean + weight * gap, 1e-6)
        self.variance = (1 - weight) * (self.variance + weight * gap * gap)

    def reserve(self, tasks: int, actors: int) -> float:
        """Portions to hold back per actor, so that all finish together: none if tasks are even, up to one if not.

        After the factoring rule of loop scheduling.
        """
        if self.count * _MEMORY < 1:
            return 1.0
        b = actors * math.sqrt(self.variance / tasks) / (2 * self.mean)
        share = min(b * b + b * math.sqrt(b * b + 2), 1.0)
        return share if share * tasks * self.mean > _SHORTEST_CALL_SECONDS else 0.0  # not worth a further call


@dataclass(eq=False)
class _Round:
    """The tasks that a run is waiting for."""

    run: RunTasks
    results: list[Any]
    open: int
    waiting: deque["QueuedTask"] = field(default_factory=deque)
    calls: int = 0
    failed: bool = False


@dataclass(eq=False)
class QueuedTask:
    task: Task
    round: _Round
    place: int
    alone: bool = False  # after a crash, so that the next one has a single suspect
    crashes: int = 0
    nodes_lost: int = 0


def _portion(round_: _Round, durations: _Durations, actors: int, seconds: float) -> int:
    """How many of a round's tasks one actor takes: its fair share, if that is worth a call and fits into `seconds`."""
    waiting = len(round_.waiting)
    sharing = min(actors, round_.run.actors or actors)
    without_call = max(sharing - round_.calls, 1)
    fair_share = math.ceil(waiting / (without_call + sharing * durations.reserve(waiting, sharing)))
    worth_a_call = int(_SHORTEST_CALL_SECONDS / durations.mean)
    fitting = int(seconds / durations.mean)
    return max(1, min(max(fair_share, worth_a_call), fitting, waiting))


class TaskQueue:
    """Starts a run only when an actor would otherwise be idle, so its memory does not grow with the study."""

    def __init__(self, runs: Iterable[RunTasks]) -> None:
        self._unstarted = iter(runs)
        self._ready: dict[_Round, None] = {}  # rounds with waiting tasks, oldest first
        self._durations: defaultdict[str, _Durations] = defaultdict(_Durations)  # by kind
        self._running = 0
        self.ended = 0

    @property
    def finished(self) -> bool:
        return not self._running and not self._start_run()

    def take(self, actors: int) -> list[QueuedTask]:
        """Tasks for one call, when `actors` are at work in all."""
        queued_tasks: list[QueuedTask] = []
        visited: set[_Round] = set()
        room = CALL_SECONDS
        while len(queued_tasks) < _MOST_TASKS_PER_CALL and (round_ := self._next_round(visited)):
            durations = self._durations[round_.run.kind]
            task_seconds = durations.mean
            solitary = round_.waiting[0].alone or round_.run.actors is not None
            if queued_tasks and (task_seconds > room or solitary):
                break
            count = 1 if round_.waiting[0].alone else _portion(round_, durations, actors, room)
            queued_tasks += [round_.waiting.popleft() for _ in range(count)]
            round_.calls += 1
            visited.add(round_)
            room -= count * task_seconds
            if not round_.waiting:
                del self._ready[round_]
            if solitary or room <= 0:
                break
        return queued_tasks

    def returned(self, queued_tasks: list[QueuedTask]) -> None:
        """The call with these tasks is over. Each must now be completed or put back."""
        for round_ in {queued.round for queued in queued_tasks}:
            round_.calls -= 1

    def put_back(self, queued_tasks: list[QueuedTask]) -> None:
        for queued in reversed(queued_tasks):
            if not queued.round.failed:
                queued.round.waiting.appendleft(queued)
                self._ready[queued.round] = None

    def complete(self, queued: QueuedTask, result: Any, seconds: float | None = None) -> None:
        round_ = queued.round
        if round_.failed:
            return
        if isinstance(result, TaskFailed):
            round_.failed = True
            self._ready.pop(round_, None)
            self._resume(round_.run, result)
            return
        if seconds is not None:
            self._durations[round_.run.kind].add(seconds)
        round_.results[queued.place] = result
        round_.open -= 1
        if not round_.open:
            self._resume(round_.run, round_.results)

    def _next_round(self, visited: set[_Round]) -> _Round | None:
        while True:
            for round_ in self._ready:
                if round_ not in visited and round_.calls < (round_.run.actors or math.inf):
                    return round_
            if not self._start_run():
                return None

    def _start_run(self) -> bool:
        for run in self._unstarted:
            self._running += 1
            if self._resume(run, None):
                return True
        return False

    def _resume(self, run: RunTasks, answer: Any) -> bool:
        try:
            tasks = run.rounds.throw(answer) if isinstance(answer, TaskFailed) else run.rounds.send(answer)
        except StopIteration:
            self._running -= 1
            self.ended += 1
            return False
        round_ = _Round(run, [None] * len(tasks), len(tasks))
        self.put_back([QueuedTask(task, round_, place) for place, task in enumerate(tasks)])
        return True
