"""The environment variables that Ray reads."""

import contextlib
import os
from collections.abc import Iterator


def import_ray_quietly() -> None:
    """Ray reads these when it is imported, and passes them on to the processes that it starts."""
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    os.environ.setdefault("RAY_ENABLE_UV_RUN_RUNTIME_ENV", "0")
    import ray  # noqa: F401


@contextlib.contextmanager
def environment_variable(name: str, value: str | None) -> Iterator[None]:
    """Set for a while, or with None unset."""
    original = os.environ.get(name)
    _set(name, value)
    try:
        yield
    finally:
        _set(name, original)


def _set(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value
