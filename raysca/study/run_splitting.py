"""How one run is cut into tasks: whole, island by island, or batch by batch."""

import functools
import pickle
import time
from collections.abc import Generator
from typing import Any

import cloudpickle

from raysca.cluster.evaluation import shared_batches
from raysca.cluster.tasks import Task, TaskFailed, TaskRounds
from raysca.core.arrays import Floats
from raysca.core.base_run import BaseRun
from raysca.core.global_generators import GlobalGenerators
from raysca.core.island_run import IslandRun
from raysca.study import tasks
from raysca.study.plan import PlannedCell
from raysca.study.settings import Settings
from raysca.study.tasks import RunProgress

# Yields tasks, is sent their results, and returns how far the run got before a checkpoint was due.
Advance = Generator[list[Task], list[Any], RunProgress]


def advance_to_checkpoint(cell: PlannedCell, run: int, state: bytes | None, settings: Settings) -> Advance:
    """Continue a run from `state` until it ends or is due for a checkpoint. Raises TaskFailed."""
    if settings.workers == 0 or (not settings.evaluators and cell.island_count == 1):
        (progress,) = yield [functools.partial(tasks.advance_run, cell, run, state, settings.checkpoint)]
        return progress
    try:
        run_state = tasks.resume(cell, run, state)
        active_run = run_state.active_run
        if isinstance(active_run, IslandRun) and not settings.evaluators:
            rounds = _by_islands(cell, active_run, settings)
        else:
            rounds = _by_batches(cell, run, active_run, settings)
        yield from _noting_processors(rounds, run_state.processors)
        return tasks.progress_of(cell, run, run_state)
    except Exception as error:  # here the algorithm itself runs in the driver
        raise TaskFailed.of(error) from None


def _noting_processors(rounds: TaskRounds, processors: set[str]) -> TaskRounds:
    """The same rounds. The processor that does each task is added to `processors`."""
    round_ = next(rounds, None)
    while round_ is not None:
        answers = yield [functools.partial(tasks.with_processor, task) for task in round_]
        processors.update(processor for _, processor in answers)
        try:
            round_ = rounds.send([result for result, _ in answers])
        except StopIteration:
            break


def _by_batches(cell: PlannedCell, run: int, active_run: BaseRun, settings: Settings) -> TaskRounds:
    def task_for(x: Floats, first_row: int) -> Task:
        generators = GlobalGenerators(cell.seed_of(run), "from evaluation", active_run.evaluations + first_row)
        return functools.partial(tasks.evaluate, cell.source, cell.supervision, generators, x)

    batches = active_run.batches(settings.checkpoint)
    return shared_batches(batches, task_for, cell.source.load().vectorized, settings.evaluators)


def _by_islands(cell: PlannedCell, active_run: IslandRun, settings: Settings) -> TaskRounds:
    """Each island goes to an actor until the next migration. Between migrations none waits for another."""
    deadline = time.monotonic() + settings.checkpoint
    while not active_run.done:
        due = [number for number, island in enumerate(active_run.islands) if island.can_step]
        due.sort(key=lambda number: -active_run.islands[number].search.size)  # the longest first
        states = [cloudpickle.dumps(active_run.islands[number]) for number in due]
        states = yield [functools.partial(tasks.advance_island, cell, state, settings.checkpoint) for state in states]
        for number, state in zip(due, states, strict=True):
            active_run.seconds -= active_run.islands[number].seconds
            active_run.islands[number] = pickle.loads(state)
            active_run.seconds += active_run.islands[number].seconds
        active_run.migrate_if_due()
        if time.monotonic() >= deadline:
            break
