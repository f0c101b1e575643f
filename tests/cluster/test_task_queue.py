import numpy as np
import pytest

from raysca.cluster.task_queue import TaskQueue
from raysca.cluster.tasks import RunTasks, TaskFailed


def job(log, sizes, **options):
    def rounds():
        try:
            for size in sizes:
                log.append((yield list(range(size))))
        except TaskFailed as failure:
            log.append(failure.cause)

    return RunTasks(rounds(), "kind", **options)


def answer(queue, queued_tasks, seconds):
    queue.returned(queued_tasks)
    for queued in queued_tasks:
        queue.complete(queued, queued.task * 10, seconds)


def test_short_tasks_travel_together_and_long_ones_alone():
    for seconds, expected in ((1 / 1024, 256), (1.0, 1)):
        queue = TaskQueue(job([], [1]) for _ in range(1000))
        first = queue.take(2)
        assert len(first) == 1
        answer(queue, first, seconds)
        assert len(queue.take(2)) == expected


def test_jobs_start_only_when_needed():
    started = []
    queue = TaskQueue(started.append(number) or job([], [1]) for number in range(1000))
    queue.take(2)
    assert len(started) <= 2


def test_a_batch_goes_to_no_more_actors_than_allowed_and_comes_back_in_order():
    log = []
    queue = TaskQueue([job(log, [32], actors=2)])
    held = queue.take(5)
    while queued_tasks := queue.take(5):
        assert not queue.take(5)
        answer(queue, queued_tasks, 0.02)
    answer(queue, held, 0.02)
    assert log == [list(range(0, 320, 10))]
    assert queue.finished


def test_a_failure_ends_its_round_once():
    log = []
    queue = TaskQueue([job(log, [3])])
    first, second = queue.take(2), queue.take(2)
    queue.complete(first[0], TaskFailed("why"))
    queue.complete(second[0], TaskFailed("again"))
    assert log == ["why"]
    assert queue.finished
    assert not queue.take(2)


@pytest.mark.parametrize(("spread", "most_calls", "slack"), [(0, 2, 0), (1.2, 8, 0.1)])
def test_even_batches_take_one_call_per_actor_and_uneven_ones_are_balanced(spread, most_calls, slack):
    """Two actors, on a simulated clock."""
    rng, clock, calls, work = np.random.default_rng(1), 0.0, 0, 0.0
    queue, busy = TaskQueue([job([], [40] * 60, actors=2)]), []
    while not queue.finished:
        while len(busy) < 2 and (queued_tasks := queue.take(2)):
            seconds = 0.005 * rng.lognormal(0, spread, len(queued_tasks))
            busy.append((clock + seconds.sum(), queued_tasks, seconds))
            calls, work = calls + 1, work + seconds.sum()
        busy.sort(key=lambda call: call[0])
        clock, queued_tasks, seconds = busy.pop(0)
        queue.returned(queued_tasks)
        for queued, taken in zip(queued_tasks, seconds, strict=True):
            queue.complete(queued, None, taken)
    assert calls / 60 < most_calls + 0.5
    assert clock < work / 2 * (1.01 + slack)
