"""Which algorithm suits a small budget: mean ranks at 20, 100 and 1,000 evaluations per variable.

The problems are every third function of CEC 2017 at D = 10 and 30, and the engineering designs. On each, the candidates
are ranked by their median run, with infeasible runs last.
"""

import argparse
import warnings
from typing import Any

import numpy as np
from scipy.stats import rankdata

import raysca
from raysca.core.seeds import run_seed
from raysca.problems.catalogue import resolve

PER_VARIABLE = (20, 100, 1000)
CANDIDATES: dict[str, dict[str, Any]] = {
    "the default": {},
    "random_search": {"algorithm": "random_search"},
    "jso": {"algorithm": "jso"},
    "pso": {"algorithm": "pso"},
    "cma_es": {"algorithm": "cma_es"},
    "gwo": {"algorithm": "gwo"},
    "pso, N = 10": {"algorithm": "pso", "options": {"population": 10}},
    "jso, N = 12": {"algorithm": "jso", "options": {"population": 12}},
    "jso, N = 30": {"algorithm": "jso", "options": {"population": 30}},
    "jso, N = 70": {"algorithm": "jso", "options": {"population": 70}},
    "lshade, N = 30": {"algorithm": "lshade", "options": {"population": 30}},
}


def median_result(problem: raysca.Problem, budget: int, runs: range, arguments: dict[str, Any]) -> float:
    seeds = [run_seed(1, problem.name, problem.dim, run) for run in runs]  # or one lucky start would count everywhere
    results = [raysca.minimize(problem, budget=budget, seed=seed, **arguments) for seed in seeds]
    sign = -1 if problem.maximize else 1
    return float(np.median([sign * result.fun if result.feasible else np.inf for result in results]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--first-function", type=int, default=3, help="1 gives those from which the default was chosen")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    runs = range(100 * arguments.first_function, 100 * arguments.first_function + arguments.runs)
    functions = [f"cec2017/f{number}" for number in range(arguments.first_function, 31, 3)]
    groups = {f"D = {dim}": resolve(functions, [dim]) for dim in (10, 30)} | {"designs": resolve(["engineering"])}
    warnings.simplefilter("ignore")  # of large first populations
    for per_variable in PER_VARIABLE:
        ranks = {}
        for group, sources in groups.items():
            medians = [
                [median_result(source.load(), per_variable * source.dim, runs, own) for own in CANDIDATES.values()]
                for source in sources
            ]
            ranks[group] = rankdata(medians, axis=1).mean(axis=0)
        print(f"\n{f'{per_variable:,} D evaluations':<22}{''.join(f'{group:>10}' for group in ranks)}")
        for name, *means in zip(CANDIDATES, *ranks.values(), strict=True):
            print(f"{name:<22}{''.join(f'{mean:>10.1f}' for mean in means)}", flush=True)


if __name__ == "__main__":
    main()
