"""Long-lived actors that follow the size of the cluster, and what happens when one is lost."""

import functools
import logging
import pickle
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import cloudpickle
import ray
from ray.exceptions import OutOfMemoryError, RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from raysca.cluster.installation import Installation, installation
from raysca.cluster.task_queue import CALL_SECONDS, QueuedTask, TaskQueue
from raysca.cluster.tasks import PoolRequest, RunTasks, TaskFailed
from raysca.cluster.worker import Worker, read_crash_log
from raysca.core.errors import InfrastructureError

log = logging.getLogger(__name__)

_RESIZE_SECONDS = 1.0
_SILENT_WAIT_SECONDS = 5.0
_SLOW_START_SECONDS = 60.0  # the silent wait where a CPU was free, so that an actor is probably starting
_SPARE_ACTOR_SECONDS = 20.0  # for which an idle actor is kept, in case another study follows
_MOST_NODES_LOST = 10  # while they ran one task, which by then is likely to be the cause
_MOST_FAILED_STARTS = 5


@dataclass(eq=False)
class _Actor:
    handle: Any
    node: str = ""  # known once it has started
    crash_log: str = ""
    has_worked: bool = False
    idle_since: float = field(default_factory=time.monotonic)


class Pool:
    """Serves one study after another. `module` is imported by each actor as it starts."""

    def __init__(self, private: bool, module: str) -> None:
        # In a private Ray only the number of actors counts, so that more of them than CPUs never wait.
        options: dict[str, Any] = {"num_cpus": 0 if private else 1, "enable_task_events": False}
        self._remote: Any = ray.remote(**options)(Worker)
        self._module, self._private = module, private
        self._actors: set[_Actor] = set()
        self._idle: list[_Actor] = []
        self._pending: dict[Any, Callable[[Any], None]] = {}  # what to do with each answer from Ray
        self._failed_starts = 0
        self._silent_wait = _SILENT_WAIT_SECONDS
        self.actors_started = 0  # so far. An actor's start ends with its first call, which loads the kernels.

    def close(self) -> None:
        for actor in list(self._actors):
            self._kill_actor(actor)

    def start(self, request: PoolRequest) -> int:
        """Ask for the actors of a study, without waiting for them. Returns how many."""
        self._queue, self._request = TaskQueue([]), request
        self._last_had_actor, self._said_waiting = time.monotonic(), False
        self._resize()
        return len(self._actors)

    def run(self, runs: Iterable[RunTasks], tick: Callable[[], None]) -> None:
        """Work until all runs have ended. `tick` is called about once a second."""
        self._queue, self._last_had_actor = TaskQueue(runs), time.monotonic()
        next_resize = 0.0
        while not self._queue.finished:
            if time.monotonic() >= next_resize:
                self._resize()
                tick()
                next_resize = time.monotonic() + _RESIZE_SECONDS
            while self._idle and (queued_tasks := self._queue.take(len(self._actors))):
                self._send(queued_tasks)
            if not self._pending:
                next_resize = 0.0
                continue
            answers, _ = ray.wait(list(self._pending), timeout=_RESIZE_SECONDS)
            for answer in answers:
                self._pending.pop(answer)(answer)

    def _send(self, queued_tasks: list[QueuedTask]) -> None:
        actor = self._idle.pop()
        payload = cloudpickle.dumps([queued.task for queued in queued_tasks])
        answer = actor.handle.work.remote(payload, 2 * CALL_SECONDS)
        self._pending[answer] = functools.partial(self._handle_results, self._queue, actor, queued_tasks)

    def _handle_results(self, queue: TaskQueue, actor: _Actor, queued_tasks: list[QueuedTask], answer: Any) -> None:
        queue.returned(queued_tasks)
        try:
            results = pickle.loads(ray.get(answer))
        except RayError as error:
            self._kill_actor(actor)
            # Reading the crash log also tells whether the node is still there.
            on_its_node = NodeAffinitySchedulingStrategy(actor.node, soft=False)
            reader = ray.remote(read_crash_log).options(num_cpus=0, max_retries=0, scheduling_strategy=on_its_node)
            handle_crash = functools.partial(self._handle_crash, queue, actor, queued_tasks, error)
            self._pending[reader.remote(actor.crash_log)] = handle_crash
            return
        self._mark_idle(actor)
        queue.put_back(queued_tasks[len(results) :])
        for queued, (result, seconds) in zip(queued_tasks, results, strict=False):
            queue.complete(queued, result, seconds)
        if not actor.has_worked:
            actor.has_worked = True
            self.actors_started += 1

    def _handle_crash(
        self, queue: TaskQueue, actor: _Actor, queued_tasks: list[QueuedTask], error: RayError, answer: Any
    ) -> None:
        try:
            crash = ray.get(answer)
        except RayError:
            self._handle_lost_node(queue, actor, queued_tasks)
            return
        suspect = queued_tasks[0]
        if len(queued_tasks) == 1:  # among several, nobody knows which one it was
            suspect.crashes += 1
        if len(queued_tasks) == 1 and crash.startswith("Timeout"):
            queue.complete(suspect, TaskFailed("one evaluation took longer than timeout, in compiled code", crash))
        elif suspect.crashes > self._request.retries:
            cause = f"its process died {suspect.crashes} time(s): {_cause_of_death(crash, error)}"
            queue.complete(suspect, TaskFailed(cause, crash or str(error)))
        else:
            log.warning("An actor died (%s). Its work is tried again.", _cause_of_death(crash, error))
            for queued in queued_tasks:
                queued.alone = True
            queue.put_back(queued_tasks)

    def _handle_lost_node(self, queue: TaskQueue, actor: _Actor, queued_tasks: list[QueuedTask]) -> None:
        log.warning("A node has left the cluster. Its work goes to the others.")
        for other in [other for other in self._idle if other.node == actor.node]:
            self._kill_actor(other)
        for queued in queued_tasks:
            queued.nodes_lost += 1
            if queued.nodes_lost > _MOST_NODES_LOST:
                queue.complete(queued, TaskFailed(f"{queued.nodes_lost} nodes were lost while running it"))
        queue.put_back(queued_tasks)

    def _handle_start(self, actor: _Actor, answer: Any) -> None:
        if actor not in self._actors:
            return
        try:
            actor.node, actor.crash_log, *installed = ray.get(answer)
        except RayError as error:
            self._kill_actor(actor)
            self._failed_starts += 1
            if self._failed_starts >= _MOST_FAILED_STARTS and not any(other.node for other in self._actors):
                cause = str(error).strip().splitlines()[-1]
                raise InfrastructureError(f"Actors fail to start. Is raysca installed on all nodes? {cause}") from error
        else:
            if not self._private:
                _check_installation(actor.node, Installation(*installed[0]) if installed else None)
            self._failed_starts = 0
            self._mark_idle(actor)

    def _mark_idle(self, actor: _Actor) -> None:
        actor.idle_since = time.monotonic()
        self._idle.append(actor)

    def _kill_actor(self, actor: _Actor) -> None:
        self._actors.discard(actor)
        if actor in self._idle:
            self._idle.remove(actor)
        ray.kill(actor.handle)

    def _resize(self) -> None:
        request = self._request
        # An actor that cannot be placed only waits, and that is how an autoscaler learns of the demand.
        cpus = int(ray.cluster_resources().get("CPU", 0))
        limit = request.limit or max(cpus, 1, request.evaluators if self._private else 0)
        wanted = min(limit, (request.runs - self._queue.ended) * request.actors_per_run)
        if not self._actors:
            self._silent_wait = _SLOW_START_SECONDS if _cpu_is_free() else _SILENT_WAIT_SECONDS
        for _ in range(wanted - len(self._actors)):
            actor = _Actor(self._remote.remote())
            self._actors.add(actor)
            self._pending[actor.handle.prepare.remote(self._module)] = functools.partial(self._handle_start, actor)
        for actor in [actor for actor in self._actors if not actor.node] + self._idle:
            spare = time.monotonic() - actor.idle_since > _SPARE_ACTOR_SECONDS
            if len(self._actors) > (wanted if spare else limit):
                self._kill_actor(actor)
        self._check_waiting_time()

    def _check_waiting_time(self) -> None:
        if any(actor.node for actor in self._actors):
            self._last_had_actor, self._said_waiting = time.monotonic(), False
            return
        waited, wait_seconds = time.monotonic() - self._last_had_actor, self._request.wait_seconds
        if waited > min(self._silent_wait, wait_seconds) and not self._said_waiting and not _cpu_is_free():
            total = ray.cluster_resources().get("CPU", 0)
            log.warning(
                "No CPU is free among the cluster's %d. Waiting up to ray.wait=%g s for one.", total, wait_seconds
            )
            self._said_waiting = True
        if waited > wait_seconds:
            raise InfrastructureError(f"No CPU became available on the cluster within ray.wait={wait_seconds:g} s.")


def _cpu_is_free() -> bool:
    return ray.available_resources().get("CPU", 0) >= 1


def _check_installation(node: str, theirs: Installation | None) -> None:
    """Runs of other code would be stored as the driver's. The first release did not tell its installation."""
    if theirs is None or theirs.code != installation().code:
        (address,) = (each["NodeManagerAddress"] for each in ray.nodes() if each["NodeID"] == node)
        raise InfrastructureError(
            f"The node {address} has {theirs or 'an earlier raysca'}, but the driver has {installation()}. "
            "Install the same on all nodes."
        )


def _cause_of_death(crash_log: str, error: RayError) -> str:
    lines = [line.strip() for line in crash_log.splitlines() if line.strip()]
    if lines:
        places = [line for line in lines if line.startswith("File") and "/lib/python3" not in line]
        return ", ".join([lines[0].removeprefix("Fatal Python error: "), *places[:1]])
    return "out of memory" if isinstance(error, OutOfMemoryError) else "it exited or was killed"
