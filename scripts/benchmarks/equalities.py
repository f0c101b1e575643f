"""The default of `minimize` beside SciPy's DE on CEC 2006, whose problems have inequalities and equalities.

A run is solved if it is feasible, with equalities met within 1e-4, and within 0.1% of the best known value. Each gets
10,000 evaluations per variable. Left out are g20 and g22, for which no feasible point is known or hardly any is found.
The problems are pygmo's: `.venv/bin/pip install pygmo`.
"""

import argparse
import functools
import warnings
from typing import Any

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution

import raysca

NUMBERS = [number for number in range(1, 25) if number not in (20, 22)]
TOLERANCE, SOLVED_WITHIN, EVALUATIONS_PER_VARIABLE = 1e-4, 1e-3, 10_000
SCIPY_MEMBERS_PER_VARIABLE = 15


class Cec2006:
    def __init__(self, number: int) -> None:
        import pygmo

        definition = pygmo.cec2006(number)
        self._problem = pygmo.problem(definition)
        self.bounds = list(zip(*self._problem.get_bounds(), strict=True))
        self.equalities = self._problem.get_nec()
        self.best_known = self._problem.fitness(definition.best_known())[0]

    def evaluate(self, x: np.ndarray) -> tuple[Any, Any, Any]:
        """For a row per point."""
        outputs = np.array([self._problem.fitness(point) for point in x])
        return outputs[:, 0], outputs[:, 1 + self.equalities :], outputs[:, 1 : 1 + self.equalities]

    def excesses(self, x: np.ndarray) -> np.ndarray:
        _, g, h = self.evaluate(x)
        return np.hstack([g, np.abs(h) - TOLERANCE])

    def is_solved_by(self, x: np.ndarray) -> bool:
        (f,), _, _ = self.evaluate(x[None])
        return bool((self.excesses(x[None]) <= 0).all() and f - self.best_known <= SOLVED_WITHIN * abs(self.best_known))


def with_raysca(problem: Cec2006, seed: int, algorithm: str | None) -> np.ndarray:
    own = raysca.Problem(problem.bounds, evaluate=problem.evaluate, vectorized=True)
    return raysca.minimize(own, algorithm=algorithm, seed=seed).x


def with_scipy(problem: Cec2006, seed: int) -> np.ndarray:
    """With its defaults but for the budget, the tolerance of the equalities, batches and no polishing."""
    dim = len(problem.bounds)

    def rows(columns: np.ndarray) -> np.ndarray:
        return columns.reshape(dim, -1).T

    with warnings.catch_warnings(action="ignore"):
        return differential_evolution(
            lambda x: problem.evaluate(rows(x))[0] if x.size else np.empty(0),
            problem.bounds,
            constraints=NonlinearConstraint(lambda x: problem.excesses(rows(x)).T, -np.inf, 0),
            maxiter=EVALUATIONS_PER_VARIABLE // SCIPY_MEMBERS_PER_VARIABLE - 1,
            tol=0,
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=seed,
        ).x


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--algorithm", help="in place of the default")
    parser.add_argument("--only-equalities", action="store_true")
    parser.add_argument("--without-scipy", action="store_true")
    arguments = parser.parse_args()
    try:
        problems = {number: Cec2006(number) for number in NUMBERS}
    except ImportError:
        raise SystemExit("This benchmark needs pygmo: .venv/bin/pip install pygmo") from None
    solvers = {"raysca": functools.partial(with_raysca, algorithm=arguments.algorithm)}
    if not arguments.without_scipy:
        solvers["SciPy's DE"] = with_scipy

    solved: dict[int, list[int]] = {}
    print(f"{'solved runs':<24}{''.join(f'{name:>12}' for name in solvers)}")
    for number, problem in problems.items():
        if problem.equalities or not arguments.only_equalities:
            solved[number] = [
                sum(problem.is_solved_by(solver(problem, seed)) for seed in arguments.seeds)
                for solver in solvers.values()
            ]
            label = f"g{number:02}" + (f", {problem.equalities} equalities" if problem.equalities else "")
            print(f"{label:<24}{''.join(f'{count:>12}' for count in solved[number])}", flush=True)
    for label, numbers in (("with equalities", [n for n in solved if problems[n].equalities]), ("all", list(solved))):
        totals = np.sum([solved[number] for number in numbers], axis=0)
        print(
            f"{f'{label}, of {len(numbers) * len(arguments.seeds)}':<24}{''.join(f'{total:>12}' for total in totals)}"
        )


if __name__ == "__main__":
    main()
