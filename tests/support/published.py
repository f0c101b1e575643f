"""Studies with chosen results that follow a paper's protocol."""

from dataclasses import replace

import numpy as np
from support.studies import write_study

from raysca.analysis.reading.results import Results
from raysca.store.manifest import ProblemInfo
from raysca.store.study import manifest_of

NADIMI = {"population": 100, "budget": 100_000}
SHANG = {"population": 50, "budget": None, "iterations": 500}


def cec(number, dim=10):
    return ProblemInfo(f"cec2017/f{number}", dim, 100.0 * number, error_floor=1e-8)


def sample(mean, std, runs=20):
    """Values with exactly this mean and standard deviation."""
    steps = np.linspace(-1, 1, runs)
    return (mean + std * steps / steps.std(ddof=1)).tolist()


def following(folder, protocol, values, problems, policy="feasibility", spent=1000, **settings):
    """`protocol` holds fields of every cell. A label is its own method."""
    settings.setdefault("constraints", {"policy": policy, "tolerance": 0.0})
    study = write_study(folder, values, problems, budget=spent, **settings)
    manifest = manifest_of(study)
    manifest.cells = [replace(cell, **{"method": cell.algorithm} | protocol) for cell in manifest.cells]
    manifest.write(folder)
    return Results.from_studies([study])
