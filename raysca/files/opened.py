"""Noticing which of the user's files some code reads."""

import contextlib
import functools
import importlib.util
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from raysca.files.imports import is_library

_SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/etc", "/usr/lib", "/usr/share", "/System", "/Library")
_watching = threading.local()


@contextlib.contextmanager
def files_read() -> Iterator[list[Path]]:
    """A list that holds, after the block, the files that this thread opened in it only to read them.

    It sees what Python opens, and nothing that compiled code or another program does.
    """
    _install_hook()
    outer = getattr(_watching, "opened", None)
    opened: list[tuple[Path, bool]] = []
    found: list[Path] = []
    _watching.opened = opened
    try:
        yield found
    finally:
        _watching.opened = outer
    written = {path for path, writes in opened if writes}
    read = dict.fromkeys(_source_of(path) for path, _ in opened if path not in written)
    found += [path for path in read if _is_users(path)]


@functools.cache
def _install_hook() -> None:
    sys.addaudithook(_note_opening)  # it cannot be removed again


def _note_opening(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and (opened := getattr(_watching, "opened", None)) is not None:
        path, _, flags = arguments
        if not isinstance(path, int):
            opened.append((Path(os.fsdecode(path)).absolute(), bool(flags & (os.O_WRONLY | os.O_RDWR))))


def _source_of(path: Path) -> Path:
    with contextlib.suppress(ValueError):
        return Path(importlib.util.source_from_cache(str(path)))
    return path


def _is_users(path: Path) -> bool:
    """Libraries also read their settings and caches, which lie in hidden folders of the home folder."""
    in_home = path.relative_to(Path.home()).parts if path.is_relative_to(Path.home()) else ("",)
    if "__pycache__" in path.parts or in_home[0].startswith(".") or any(map(path.is_relative_to, _SYSTEM_FOLDERS)):
        return False
    return os.path.isfile(path) and not is_library(path)  # noqa: PTH113 (Path.is_file raises without permission)
