"""The rows of one algorithm on one problem, and the quantity in which they are judged."""

import itertools
from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raysca.core.arrays import Floats
from raysca.core.optimum import shortfall
from raysca.store.manifest import ProblemInfo

Key = tuple[str, str, int]  # algorithm, problem, dimension

_KEY_COLUMNS = ("algorithm", "problem", "dim")


def key_of(algorithm: str, problem: ProblemInfo) -> Key:
    return algorithm, problem.name, problem.dim


def split(table: pa.Table) -> dict[Key, pa.Table]:
    """The rows of each cell. Stored tables keep them together, so nothing is copied."""
    if not table.num_rows:
        return {}
    columns = [table[name] for name in _KEY_COLUMNS]
    changes = (pc.indices_nonzero(pc.not_equal(values[1:], values[:-1]).combine_chunks()) for values in columns)
    starts = sorted({0, *(index + 1 for found in changes for index in found.to_pylist())})
    pieces = defaultdict(list)
    for start, stop in itertools.pairwise([*starts, table.num_rows]):
        pieces[tuple(values[start].as_py() for values in columns)].append(table.slice(start, stop - start))
    return {key: pa.concat_tables(parts) for key, parts in pieces.items()}


def column(table: pa.Table, name: str) -> NDArray[Any]:
    """A numeric column without nulls. Arrow's own `to_numpy` would import pandas."""
    return np.from_dlpack(table[name].combine_chunks())


def quantity(problem: ProblemInfo) -> str:
    return "value" if problem.optimum is None else "error"


def sign(problem: ProblemInfo) -> float:
    """The factor that makes less of the quantity better."""
    return -1.0 if problem.larger_is_better else 1.0


def to_quantity(values: Floats, problem: ProblemInfo) -> Floats:
    """Objective values as the problem's quantity. An error is negative where a run beats the declared optimum."""
    if problem.optimum is None:
        return values
    errors = shortfall(values, problem.optimum, problem.maximize)
    return np.where(np.abs(errors) < problem.error_floor, 0.0, errors)
