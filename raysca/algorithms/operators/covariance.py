"""The limit on methods that keep a matrix over all pairs of variables."""

from raysca.core.errors import InputError
from raysca.core.limits import MAX_COORDINATES


def check_covariance_size(count: int, dim: int) -> None:
    """Refuse a run that would hold `count` covariance matrices at once, if they are too large."""
    if count * dim * dim > MAX_COORDINATES:
        raise InputError(f"Covariance matrices in {dim:,} dimensions exceed the limit of {MAX_COORDINATES:,} values.")
