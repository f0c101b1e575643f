"""Each algorithm's own cost per evaluation, and how time and memory grow with the size of a run."""

import argparse
import time
import tracemalloc

import numpy as np

from raysca.algorithms.registry import builtin, families
from raysca.core.base_run import RunSetup
from raysca.core.budget import Budget
from raysca.core.migration import start_run
from raysca.core.problem import Problem
from raysca.problems.catalogue import problem as find

BUDGET = 20_000
LARGER = {"budget x 10": (10, 10, 1), "population x 10": (10, 1, 10), "D = 1,000": (1000, 1, 1)}


def own_cost(name: str, problem: Problem, budget: int, population: int | None) -> float:
    """Microseconds of processor time per evaluation, the run loop included and the objective left out."""
    run = start_run([builtin(name)(population=population)], RunSetup(problem, Budget(budget), seed=1))
    sizes: list[int] = []

    def measure(x: np.ndarray) -> tuple[np.ndarray, None, None]:
        sizes.append(len(x))
        return problem.measure(x)

    began = time.process_time()
    run.advance(measure)
    total = time.process_time() - began
    replayed, sizes = sizes, []
    points = np.random.default_rng(0).uniform(-100, 100, (max(replayed), problem.dim))
    batches = [points[:size] for size in replayed]
    began = time.process_time()
    for batch in batches:
        measure(batch)
    return 1e6 * (total - (time.process_time() - began)) / budget


def peak_kib(name: str, problem: Problem, budget: int, population: int | None) -> float:
    tracemalloc.start()
    run = start_run([builtin(name)(population=population)], RunSetup(problem, Budget(budget), seed=1))
    run.advance(problem.measure)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("algorithms", nargs="*", default=list(families()))
    parser.add_argument("--memory", action="store_true", help="peak KiB instead of microseconds per evaluation")
    parser.add_argument("--larger", action="store_true", help="also ten times the population, and D = 1,000")
    arguments = parser.parse_args()
    cases = {"D = 10": (10, 1, 1)} | (LARGER if arguments.larger else dict(list(LARGER.items())[:1]))
    measure = peak_kib if arguments.memory else own_cost
    print(f"{'':<18}" + "".join(f"{case:>17}" for case in cases))
    for name in arguments.algorithms:
        members = builtin(name)().population_size(10)
        own_cost(name, find("classical_shifted/f1", 10), 3000, members)  # loads the kernels
        row = [
            measure(name, find("classical_shifted/f1", dim), BUDGET * longer, members * wider)
            for dim, longer, wider in cases.values()
        ]
        print(f"{name:<18}" + "".join(f"{figure:17.2f}" for figure in row), flush=True)


if __name__ == "__main__":
    main()
