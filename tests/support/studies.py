"""Studies with chosen results, written through the store as a real one is."""

import hashlib
import math

import numpy as np

from raysca.analysis.reading.results import Results
from raysca.core.curve_points import curve_points
from raysca.core.record import Curve, Outcome
from raysca.files.code_version import CodeVersion
from raysca.store.manifest import CellInfo, Manifest, ProblemInfo
from raysca.store.run_files import RunFiles, encode
from raysca.store.study import load
from raysca.store.tables import write_tables


def outcome(result, problem, budget):
    """A run that ends at a value, or at (value, violation), and approaches it from 1000 away."""
    if isinstance(result, Outcome):
        return result
    value, violation = result if isinstance(result, tuple) else (result, 0.0)
    counts = curve_points(budget, max(problem.dim, 1))
    distance = 1000 * (1 - counts / budget) ** 6
    values = value - distance if problem.maximize else value + distance
    curve = Curve(counts, values, np.full(len(counts), float(violation)))
    feasible = violation == 0 and math.isfinite(value)
    return Outcome(np.arange(problem.dim) / 2, float(value), float(violation), feasible, budget, 10, curve)


def write_study(folder, values, problems=(), budget=1000, seed=1, runs=None, parameters=None, designs=(), **settings):
    """`values[algorithm][problem]` lists each run's result. A problem is a name, or a name and a dimension.

    Problems that `problems` does not describe have two dimensions and no known optimum.
    """
    described = {(problem.name, problem.dim): problem for problem in problems}
    users_algorithm = settings.pop("users_algorithm", False)
    settings = {"seed": seed, "constraints": {"policy": "feasibility", "tolerance": 0.0}} | settings
    cells = []
    for algorithm, row in values.items():
        for written, results in row.items():
            key = written if isinstance(written, tuple) else next((k for k in described if k[0] == written), None)
            key = key or (written, 2)
            problem = described.setdefault(key, ProblemInfo(*key))
            spent = budget[algorithm] if isinstance(budget, dict) else budget
            mark = hashlib.sha256(repr((algorithm, key)).encode()).hexdigest()[:16]
            cell = CellInfo(
                *(algorithm, *key, runs or len(results), mark, "sca", parameters or {}, 30, spent, None, seed),
                constraints=None if problem.name.startswith(("cec", "classical")) else settings["constraints"],
                islands=settings.get("islands"),
                users_algorithm=users_algorithm,
                code=CodeVersion(),
                problem_code=CodeVersion(problem.digest),
            )
            cells.append(cell)
            files = RunFiles(folder, cell)
            for run, result in enumerate(results, 1):
                files.save(run, encode(outcome(result, problem, spent), run, 100_000 * seed + run, 0.01))
    command = f"python -m raysca seed={seed}"
    manifest = Manifest("id", folder.name, command, settings, {}, list(described.values()), cells, list(designs))
    folder.mkdir(parents=True, exist_ok=True)
    manifest.tables = write_tables(folder, manifest)
    manifest.write(folder)
    return load(folder)


def results_of(folder, values, problems=(), **options):
    return Results.from_studies([write_study(folder, values, problems, **options)])
