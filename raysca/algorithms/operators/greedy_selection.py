"""Greedy selection for methods that evaluate each trial before they make the next."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from raysca.core.algorithm import Steps
from raysca.core.arrays import Floats, Ints
from raysca.core.search import Search

# Whether each trial is evaluated and selected before the next is made, or a whole batch at once.
Update = Literal["immediate", "deferred"]


def setting_for_batches(update: Update) -> str | None:
    """The answer to `Algorithm.one_point_batches` of an algorithm that has an `update` parameter."""
    return "update=deferred" if update == "immediate" else None


def greedy_selection(
    s: Search,
    propose: Callable[[slice], Floats],
    update: Update,
    members: Ints | None = None,
    partners: Ints | None = None,
) -> Steps:
    """Let trial k replace `members[k]` if it is better. By default each member has one trial.

    `propose` makes a range of the trials. Trial k may depend on the best point, `members[k]` and `partners[k]`.
    Immediate trials are made ahead in bulk, and made again only when one of those three has changed.
    """
    members = np.arange(s.size) if members is None else members
    partners = members if partners is None else partners
    trials = s.clip(propose(slice(None)))
    if update == "deferred":
        fitness = yield trials
        s.keep_better(trials, fitness, members)
        return
    best = s.best
    replaced: set[int] = set()  # since the trials were last made
    for k, (member, partner) in enumerate(zip(members.tolist(), partners.tolist(), strict=True)):
        if s.best is not best or member in replaced or partner in replaced:
            trials[k:] = s.clip(propose(slice(k, None)))
            best = s.best
            replaced.clear()
        fitness = (yield trials[k : k + 1])[0]
        if fitness < s.fitness[member]:
            s.x[member], s.fitness[member] = trials[k], fitness
            replaced.add(member)
