"""The organisers' shift vectors, matrices and shuffles."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from raysca.core.arrays import Floats, Ints
from raysca.files.shipped import shipped


class FunctionData(NamedTuple):
    """One function's arrays, with an entry per component."""

    shift: Floats  # (components, dim)
    matrix: Floats  # (components, dim, dim)
    shuffle: Ints  # (components, dim), counted from 0; in order where the component is no hybrid


def data_file(year: int, dim: int) -> Path:
    return shipped("tasks") / "cec" / f"cec{year}_d{dim}.npz"


def array_names(number: int) -> list[str]:
    return [f"f{number}_{field}" for field in FunctionData._fields]


def load(year: int, number: int, dim: int) -> FunctionData:
    with np.load(data_file(year, dim)) as arrays:
        return FunctionData(*(arrays[name] for name in array_names(number)))
