"""Convergence curves as MLflow metrics: their keys and their points."""

import math
import re
from typing import Any

import numpy as np

from raysca.analysis.reading.cells import quantity
from raysca.files.digest import digest
from raysca.store.manifest import ProblemInfo

Series = list[tuple[int, float]]  # steps and values

_STEPS_PER_PROBLEM = 40
_PRECISION = 1e-16


def safe_key(text: str) -> str:
    """A key that MLflow accepts. Different texts stay different."""
    safe = re.sub(r"[^A-Za-z0-9_-]", "_", text)[:150]
    return safe if safe == text else f"{safe}_{digest(text)[:6]}"


def median_key(problem: ProblemInfo) -> str:
    """Of the median as it is, such as median_error/cec2017-f5-D10."""
    return f"median_{quantity(problem)}/{_name(problem)}"


def chart_key(problem: ProblemInfo, running: bool = False) -> str:
    """Such as cec2017-f5-D10/log10_error. A chart's title is its key, cut at the end, so the problem comes first."""
    shown = "value" if problem.optimum is None else "log10_error"
    return f"{_name(problem)}/running_{shown}" if running else f"{_name(problem)}/{shown}"


def _name(problem: ProblemInfo) -> str:
    return f"{safe_key(problem.name.replace('/', '-'))}-D{problem.dim}"


def finite(steps: Any, values: Any) -> Series:
    """MLflow stores a NumPy step as raw bytes, and infinity as the largest number."""
    pairs = zip(steps, values, strict=True)
    return [(int(step), float(value)) for step, value in pairs if value is not None and math.isfinite(value)]


def thinned(curve: Series) -> Series:
    """Every so many points, with the last."""
    stride = max(len(curve) // _STEPS_PER_PROBLEM, 1)
    return curve[(len(curve) - 1) % stride :: stride]


def as_charted(result: float, problem: ProblemInfo) -> float:
    """A value as it is, or an error's log10. Errors of zero or less lie at a floor that all algorithms share."""
    if problem.optimum is None:
        return result
    floor = problem.error_floor or _PRECISION * (abs(problem.optimum) or 1)
    return math.log10(max(result, floor))


def charted_curve(curve: Series, problem: ProblemInfo, population: int) -> Series:
    """At even steps from the first population on. The poor first few points would fill the chart."""
    if not curve:
        return []
    steps = [step for step, _ in curve]
    wanted = np.linspace(min(population, steps[-1]), steps[-1], _STEPS_PER_PROBLEM + 1)
    chosen = [curve[index] for index in np.unique(np.searchsorted(steps, wanted))]
    return [(step, as_charted(result, problem)) for step, result in chosen]
