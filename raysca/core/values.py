"""What a problem says of a batch of points, and how that is put together from pieces."""

import math
import sys
import time
from collections.abc import Callable, Sequence

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.errors import InputError

# Objective (n,), inequalities (n, m) and equalities (n, k); each constraint is met where its value is <= 0.
Values = tuple[Floats, Floats | None, Floats | None]
Measure = Callable[[Floats], Values]

# The objective of a point at which it was not called. Unlike NaN, it lets the violation still guide the search.
SPARED = sys.float_info.max

_FINISHED = "raysca_finished_values"


class ValuesWithFailures(Values):
    """Values in which NaN stands for evaluations that raised an error."""

    causes: list[str]  # one for each of those

    @classmethod
    def of(cls, values: Values, causes: list[str]) -> "ValuesWithFailures":
        made = cls(values)
        made.causes = causes
        return made


def join(parts: Sequence[Values]) -> Values:
    """The values of a batch that was evaluated in pieces."""
    if len(parts) == 1:
        return parts[0]
    f = np.concatenate([part[0] for part in parts])
    values = (
        f,
        _joined("constraints", parts, [p[1] for p in parts]),
        _joined("equalities", parts, [p[2] for p in parts]),
    )
    causes = [cause for part in parts if isinstance(part, ValuesWithFailures) for cause in part.causes]
    return ValuesWithFailures.of(values, causes) if causes else values


def _joined(role: str, parts: Sequence[Values], pieces: Sequence[Floats | None]) -> Floats | None:
    """A piece in which every evaluation failed has no constraints, and gets zeros."""
    widths = {piece.shape[1] for piece in pieces if piece is not None}
    if not widths:
        return None
    width, filled = widths.pop(), []
    for part, piece in zip(parts, pieces, strict=True):
        if widths or (piece is None and not isinstance(part, ValuesWithFailures)):
            raise InputError(f"{role} must return the same number of values for every point.")
        filled.append(np.zeros((len(part[0]), width)) if piece is None else piece)
    return np.concatenate(filled)


def point_by_point(measure: Measure, x: Floats, deadline: float = math.inf) -> Values:
    """Past the `deadline`, by `time.perf_counter`, the remaining points are left out."""
    parts = []
    try:
        for i in range(len(x)):
            parts.append(measure(x[i : i + 1]))
            if time.perf_counter() >= deadline:
                break
    except BaseException as error:
        if parts:
            keep_finished(error, join(parts))
        raise
    return join(parts)


def keep_finished(error: BaseException, values: Values) -> None:
    """Let an error carry the values of the points of its batch that came before it."""
    vars(error)[_FINISHED] = values


def take_finished(error: BaseException) -> Values | None:
    return vars(error).pop(_FINISHED, None)
