"""Solution quality of the adaptive DE family beside minionpy's, on CEC 2017 without f2 at D = 10.

Both sides get raysca's functions, 100,000 evaluations and the same first and last population size. A function counts
unless a one-sided rank-sum test at 5% finds raysca's errors larger. minionpy redraws coordinates that leave the box,
where L-SHADE's and jSO's authors go halfway to the bound, so these two are also run with its rule.
"""

import argparse

import numpy as np
from scipy.stats import mannwhitneyu

from raysca.algorithms.registry import builtin
from raysca.core.algorithm import Algorithm, configured, parameters_of
from raysca.core.arrays import Floats
from raysca.core.base_run import RunSetup
from raysca.core.budget import Budget
from raysca.core.migration import start_run
from raysca.core.problem import Problem
from raysca.core.seeds import run_seed
from raysca.problems.cec.suites import members

PEERS = {"lshade": "LSHADE", "jso": "jSO", "lsrtde": "LSRTDE", "jade": "JADE", "lshade_cnepsin": "LSHADE_cnEpSin"}
FUNCTIONS = (1, *range(3, 31))
EVALUATIONS_PER_VARIABLE = 10_000
LEVEL = 0.05
# Mean errors at D = 30 in the result files of Stanovov and Semenkin (2024).
LSRTDE_MEANS = {
    **{1: 0, 3: 0, 4: 58.8, 5: 2.31, 7: 38.1, 8: 2.35, 10: 288},
    **{11: 0.20, 12: 1.28, 13: 9.79, 15: 1.11, 16: 2.99, 20: 2.43, 21: 202},
}


def cec2017(number: int, dim: int) -> Problem:
    return next(member for member in members() if member.name == f"cec2017/f{number}").build(dim)


def seeds(problem: Problem, runs: int) -> list[int]:
    return [run_seed(1, problem.name, problem.dim, run) for run in range(runs)]


def errors(problem: Problem, values: list[float]) -> Floats:
    """To the competition's 1e-8, so that rounding within one basin does not decide ranks."""
    assert problem.optimum is not None
    error = np.array(values) - problem.optimum
    return np.where(error < problem.error_floor, 0, error.round(8))


def own_errors(algorithm: Algorithm, problem: Problem, runs: int) -> Floats:
    values = []
    for seed in seeds(problem, runs):
        run = start_run([algorithm], RunSetup(problem, Budget(EVALUATIONS_PER_VARIABLE * problem.dim), seed))
        run.advance(problem.measure)
        values.append(run.outcome().value)
    return errors(problem, values)


def peer_errors(name: str, problem: Problem, runs: int) -> Floats:
    import minionpy

    algorithm = builtin(name)()
    size = algorithm.population_size(problem.dim)
    options = {
        "population_size": size,
        "minimum_population_size": getattr(algorithm, "final_population", size),
        "x_tol": -1.0,  # no early stop
        "bound_strategy": "random",  # its default for L-SHADE, jSO and L-SRTDE
    }
    values = []
    for seed in seeds(problem, runs):
        optimiser = getattr(minionpy, PEERS[name])(
            lambda points: problem.measure(np.array(points))[0].tolist(),
            list(zip(problem.lower, problem.upper, strict=True)),
            maxevals=EVALUATIONS_PER_VARIABLE * problem.dim,
            seed=seed % 2**31,
            options=options,
        )
        values.append(optimiser.optimize().fun)
    return errors(problem, values)


def compare_with_peer(name: str, runs: int) -> None:
    variants = {name: builtin(name)()}
    if "repair" in parameters_of(variants[name]):
        variants["repair=random"] = configured(builtin(name), {"repair": "random"})
    print(f"Mean errors of {runs} runs")
    print(f"{'':4}{'minionpy':>12}" + "".join(f"{label:>16}{'p worse':>9}" for label in variants))
    worse, better = dict.fromkeys(variants, 0), dict.fromkeys(variants, 0)
    for number in FUNCTIONS:
        problem = cec2017(number, 10)
        peer = peer_errors(name, problem, runs)
        row = f"f{number:<3}{peer.mean():12.4g}"
        for label, algorithm in variants.items():
            own = own_errors(algorithm, problem, runs)
            p_worse, p_better = (mannwhitneyu(own, peer, alternative=side).pvalue for side in ("greater", "less"))
            worse[label] += p_worse < LEVEL
            better[label] += p_better < LEVEL
            row += f"{own.mean():16.4g}{p_worse:9.3f}"
        print(row, flush=True)
    for label in variants:
        total = len(FUNCTIONS)
        print(f"{label}: not significantly worse on {total - worse[label]} of {total}; better on {better[label]}")
    print()


def compare_with_authors(runs: int) -> None:
    print(f"lsrtde at D = 30, {runs} runs\n{'':4}{'authors':>10}{'mean':>10}{'std':>10}{'median':>10}")
    for number, published in LSRTDE_MEANS.items():
        own = own_errors(builtin("lsrtde")(), cec2017(number, 30), runs)
        figures = (published, own.mean(), own.std(ddof=1), np.median(own))
        print(f"f{number:<3}" + "".join(f"{figure:10.3g}" for figure in figures), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--algorithms", nargs="*", choices=PEERS, default=["lshade", "jso", "lsrtde"])
    parser.add_argument("--runs", type=int, default=10, help="per function, at least 4")
    parser.add_argument("--authors", action="store_true", help="also set lsrtde at D = 30 beside its authors' means")
    arguments = parser.parse_args()
    if arguments.runs < 4:
        parser.error("--runs must be at least 4, or the test could hardly find a difference")
    for name in arguments.algorithms:
        compare_with_peer(name, arguments.runs)
    if arguments.authors:
        compare_with_authors(arguments.runs)


if __name__ == "__main__":
    main()
