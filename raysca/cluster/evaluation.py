"""Sharing the points of each batch among actors, while the population stays in the driver."""

import itertools
import logging
from collections.abc import Callable, Iterable

from raysca.cluster.tasks import Task, TaskRounds
from raysca.core.algorithm import Algorithm
from raysca.core.arrays import Floats
from raysca.core.base_run import Batches
from raysca.core.values import join

log = logging.getLogger(__name__)

_PIECES_PER_EVALUATOR = 4  # of a vectorised objective's batch


def shared_batches(
    batches: Batches, task_for: Callable[[Floats, int], Task], vectorized: bool, evaluators: int
) -> TaskRounds:
    """A round of tasks for each batch. `task_for` gets some of its points, and the row at which they start."""
    design = next(batches, None)
    while design is not None:
        count = min(len(design), evaluators * _PIECES_PER_EVALUATOR) if vectorized else len(design)
        edges = [len(design) * piece // count for piece in range(count + 1)]
        values = yield [task_for(design[start:end], start) for start, end in itertools.pairwise(edges)]
        try:
            design = batches.send(join(values))
        except StopIteration:
            break


def warn_of_one_point_batches(algorithms: Iterable[Algorithm], label: str, prefix: str) -> None:
    """`prefix` is what precedes the name of a parameter where the user sets it."""
    for advice in {algorithm.one_point_batches() for algorithm in algorithms} - {None}:
        remedy = f"Set {prefix}{advice}." if advice else "It is sequential by nature."
        log.warning("%s proposes one point at a time, which evaluators cannot share. %s", label, remedy)
