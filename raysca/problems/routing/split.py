"""The cheapest way to cut a tour of all customers into routes: the Split algorithm, in linear time.

Cut j lies after the tour's first j customers. The route from cut i to cut j costs `leave[i] + arrive[j]`, so the least
cost of serving the first j customers is

    cost[j] = arrive[j] + the minimum of cost[i] + leave[i], over the cuts i from which the load fits a vehicle

Those cuts are a window that slides along with j. A queue of rising costs keeps the window's minimum at its head.

A limited fleet needs a pass per vehicle, called a layer. Layer k has the costs with at most k routes, and is computed
from layer k - 1. Layer 0 allows any number of routes. It comes first, because its answer mostly fits the fleet.
"""

import numpy as np

from raysca.core.arrays import Floats, Ints
from raysca.core.jit import inlined, kernel

# The rows of the work array `sums`.
_LEAVE = 0  # per cut: from the depot to the next customer, less the way along the tour to that customer
_ARRIVE = 1  # per cut: the way along the tour to the customer before it, and from there to the depot
_LOAD = 2  # per cut: the demand before it
_QUEUED = 3  # cost + leave of the cuts in the queue
_COSTS = 4  # this row and the next hold the costs of two successive layers
# The rows of the work array `cuts`.
_FIRST = 0  # per cut: the earliest start of a route that ends there
_QUEUE = 1  # the cuts in the queue
_LOWEST = 2  # per layer k: the earliest cut after k routes from which the other vehicles can finish


@inlined
def _prepare(tour: Ints, distance: Floats, demand: Floats, capacity: float, sums: Floats, cuts: Ints) -> None:
    """Fills the rows _LEAVE, _ARRIVE, _LOAD and _FIRST."""
    travelled = 0.0
    first = 0
    sums[_LOAD, 0] = 0.0
    cuts[_FIRST, 0] = 0
    for j in range(len(tour)):
        customer = tour[j] + 1
        if j:
            travelled += distance[tour[j - 1] + 1, customer]
        sums[_LEAVE, j] = distance[0, customer] - travelled
        sums[_ARRIVE, j + 1] = travelled + distance[customer, 0]
        sums[_LOAD, j + 1] = sums[_LOAD, j] + demand[customer]
        while first < j and sums[_LOAD, j + 1] - sums[_LOAD, first] > capacity:
            first += 1
        cuts[_FIRST, j + 1] = first


@inlined
def _extend(sums: Floats, cuts: Ints, starts: Ints, source: int, target: int, low: int, high: int) -> int:
    """One layer: fills row `target` with the costs of one more route than in row `source`.

    `source` is known up to cut `high`, and `target` is filled from cut `low` on. `starts[j]` gets the start of the
    route that ends at j. Returns the last cut reached. If the two rows are the same, it adds any number of routes.
    """
    head = tail = 0
    i = cuts[_FIRST, low]  # the next cut to enter the queue
    n = len(starts) - 1
    sums[source, 0] = 0.0
    for j in range(max(low, 1), n + 1):
        if cuts[_FIRST, j] > high:
            return j - 1
        while i < j and i <= high:
            cost = sums[source, i] + sums[_LEAVE, i]
            while tail > head and sums[_QUEUED, tail - 1] > cost:
                tail -= 1
            cuts[_QUEUE, tail] = i
            sums[_QUEUED, tail] = cost
            tail += 1
            i += 1
        while cuts[_QUEUE, head] < cuts[_FIRST, j]:
            head += 1
        starts[j] = cuts[_QUEUE, head]
        sums[target, j] = sums[_QUEUED, head] + sums[_ARRIVE, j]
    return n


@kernel
def split(tours: Ints, distance: Floats, demand: Floats, capacity: float, fleet: int) -> tuple[Floats, Floats, Ints]:
    """Per tour (of customers counted from 0) its length and overflow; then where the last tour's routes start.

    The overflow is the demand, in vehicle loads, that the fleet leaves behind when it serves the tour in order, last
    customer first. Where that is above 0, the length is that of an unlimited fleet. A `fleet` of 0 is unlimited.
    """
    count, n = tours.shape
    if n + 1 != len(demand):
        raise ValueError("Each point must have one key per customer.")
    length, overflow = np.empty(count), np.empty((count, 1))
    sums, cuts = np.empty((_COSTS + 2, n + 1)), np.empty((3, n + 1), np.int64)
    starts = np.empty((fleet + 1, n + 1), np.int64)  # a row per layer
    chosen = np.empty(n, np.int64)  # the starts of the best routes, the last route first
    routes = 0
    for t in range(count):
        tour = tours[t]
        _prepare(tour, distance, demand, capacity, sums, cuts)
        # Fill the vehicles from the tour's end. The customers before `lowest` are then left behind.
        lowest = n if fleet else 0
        for k in range(fleet, 0, -1):
            cuts[_LOWEST, k] = lowest
            lowest = cuts[_FIRST, lowest]
        overflow[t, 0] = sums[_LOAD, lowest] / capacity

        layer = 0
        high = n
        while True:
            if layer == 0:
                source = target = _COSTS
                low = 0
            else:
                source, target = _COSTS + (layer + 1) % 2, _COSTS + layer % 2
                low = cuts[_LOWEST, layer]
            high = _extend(sums, cuts, starts[layer], source, target, low, high)
            if layer == 0 or layer == fleet:
                # Follow the routes back from the tour's end. Each takes a layer, unless all are in layer 0.
                routes = 0
                cut = n
                while cut > 0:
                    cut = starts[layer - routes if layer else 0, cut]
                    chosen[routes] = cut
                    routes += 1
                if routes <= fleet or fleet == 0 or lowest > 0:  # they fit the fleet, or no routes can
                    break
                high = 0  # layer 1 starts from the depot alone
            layer += 1

        # Summed leg by leg: the differences of running totals above carry rounding errors.
        total = 0.0
        end = n
        for route in range(routes):
            here = 0
            for j in range(chosen[route], end):
                total += distance[here, tour[j] + 1]
                here = tour[j] + 1
            total += distance[here, 0]
            end = chosen[route]
        length[t] = total
    return length, overflow, chosen[:routes]
