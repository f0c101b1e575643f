"""The global random generators of NumPy and Python, from which users' objectives often draw their noise."""

import contextlib
import random
from collections.abc import Iterator
from typing import Any

import numpy as np

from raysca.core.seeds import stream


class GlobalGenerators:
    """States of their own for those two, which continue from one use to the next."""

    def __init__(self, seed: int, *purpose: int | str) -> None:
        self._seed, self._purpose = seed, purpose
        self._states: tuple[Any, Any] | None = None

    @contextlib.contextmanager
    def in_force(self) -> Iterator[None]:
        """Afterwards the generators are as they were before."""
        outer = _get_states()
        try:
            if self._states:
                _set_states(self._states)
            else:
                rng = stream(self._seed, "global generators", *self._purpose)
                words = rng.integers(2**32, size=8, dtype=np.uint32)
                np.random.seed(words[:4])  # noqa: NPY002
                random.seed(words[4:].tobytes())
            yield
        finally:
            self._states = _get_states()
            _set_states(outer)


def _get_states() -> tuple[Any, Any]:
    return np.random.get_state(legacy=False), random.getstate()  # noqa: NPY002


def _set_states(states: tuple[Any, Any]) -> None:
    np.random.set_state(states[0])  # noqa: NPY002
    random.setstate(states[1])
