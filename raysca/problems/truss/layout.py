"""The arrays from which the solver assembles a model. A plane truss is a space truss whose nodes are held in z."""

from typing import NamedTuple

import numpy as np

from raysca.core.arrays import Floats, Ints
from raysca.core.errors import InputError
from raysca.problems.truss.model import Model

MAX_BLOCKS = 3_000_000  # of 72 bytes each


class Layout(NamedTuple):
    """Nodes that can move get a row each; those that cannot share one more, the last, which stays at rest."""

    row: Ints  # per node
    first: Ints  # per row but the last: see skyline.py
    offset: Ints  # likewise
    springs: Floats  # (rows, 3), added to the diagonal: 1 in a fixed direction keeps the matrix regular
    loads: Floats  # (load cases, rows, 3)
    free: Ints  # (free directions, 2): row and axis, in the order of the model's nodes
    ends: Ints  # (members, 2): rows, the lower first
    cosines: Floats  # (members, 6): elongation per unit move of each end; 0 in fixed directions
    group: Ints  # per member
    length: Floats  # per member


def lay_out(model: Model) -> Layout:
    dimension = model.xyz.shape[1]
    row, first = _narrowest_order(model)
    count = len(first)
    widths = np.arange(count) - first + 1
    if widths.sum() > MAX_BLOCKS:
        raise InputError(f"The stiffness matrix needs {widths.sum():,} blocks of 3 x 3; the limit is {MAX_BLOCKS:,}.")

    movable = np.zeros((count + 1, 3))
    movable[row, :dimension] = ~model.fixed
    loads = np.zeros((len(model.loads), count + 1, 3))
    loads[:, row, :dimension] = model.loads * ~model.fixed
    lower_row_first = row[model.ends].argsort(axis=1, kind="stable")
    nodes = np.take_along_axis(model.ends, lower_row_first, axis=1)
    ends = np.ascontiguousarray(row[nodes])
    direction = np.zeros((len(nodes), 3))
    direction[:, :dimension] = (model.xyz[nodes[:, 1]] - model.xyz[nodes[:, 0]]) / model.length[:, None]
    cosines = np.hstack([-direction * movable[ends[:, 0]], direction * movable[ends[:, 1]]])
    free_node, free_axis = np.nonzero(~model.fixed)
    free = np.column_stack([row[free_node], free_axis])
    offset = np.cumsum(widths) - 1 - np.arange(count)
    return Layout(row, first, offset, 1 - movable, loads, free, ends, cosines, model.group, model.length)


def _narrowest_order(model: Model) -> tuple[Ints, Ints]:
    """Rows for the nodes, and their skyline: the cheapest of reverse Cuthill-McKee, the file's order and the axes'."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    moving = np.count_nonzero(~model.fixed, axis=1) > 0
    nodes = len(moving)
    count = int(moving.sum())
    links = model.ends[moving[model.ends].all(axis=1)]
    graph = csr_matrix((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(nodes, nodes))
    orders = [reverse_cuthill_mckee(graph), np.arange(nodes), *model.xyz.argsort(axis=0, kind="stable").T]

    def skyline(order: Ints) -> tuple[Ints, Ints]:
        row = np.full(nodes, count, np.int64)
        row[order[moving[order]]] = np.arange(count)
        first = np.arange(count, dtype=np.int64)  # the lowest row that a member links to each row
        np.minimum.at(first, row[links].max(axis=1), row[links].min(axis=1))
        return row, first

    def factoring_cost(candidate: tuple[Ints, Ints]) -> int:
        _, first = candidate
        return int(np.square(np.arange(count) - first).sum())

    candidates = [skyline(way) for order in orders for way in (order, order[::-1])]
    return min(candidates, key=factoring_cost)
