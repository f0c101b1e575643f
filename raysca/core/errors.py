"""Errors that are shown to the user without a traceback."""

import difflib
from collections.abc import Iterable

_LISTED_CHOICES = 12


class InputError(ValueError):
    """A setting, name or file that the user has to correct. Its message names the cause. It is a ValueError.

    Examples
    --------
    >>> import raysca
    >>> try:
    ...     raysca.Real(1, 0)
    ... except raysca.InputError as error:
    ...     print(error)
    The bounds are reversed: 1 is above 0.
    """


class InfrastructureError(RuntimeError):
    """The disk, the cluster or the tracking server is in the way. Nothing that was finished is lost."""


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the nearest valid one."""
    valid = {choice.lower(): choice for choice in choices}
    message = f"Unknown {kind} {str(name)!r}."
    few = len(valid) <= _LISTED_CHOICES
    nearest = difflib.get_close_matches(str(name).lower(), valid, n=1, cutoff=0.5 if few else 0)
    if nearest:
        message += f" Did you mean {valid[nearest[0]]!r}?"
    if few:
        message += f" Choices: {', '.join(valid.values()) or 'none'}."
    return InputError(message)
