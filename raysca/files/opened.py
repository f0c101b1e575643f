"""Noticing which of the user's files some code reads or writes."""

import contextlib
import functools
import importlib.util
import os
import sys
import threading
from collections.abc import Callable, Iterator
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


@contextlib.contextmanager
def on_overwriting(callback: Callable[[Path], None]) -> Iterator[None]:
    """Calls back when this thread opens a file so as to replace what it holds. Appending does not count."""
    _install_hook()
    _watching.on_overwriting = callback
    try:
        yield
    finally:
        _watching.on_overwriting = None


@functools.cache
def _install_hook() -> None:
    sys.addaudithook(_note_opening)  # it cannot be removed again


def _note_opening(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or isinstance(arguments[0], int):
        return
    opened, callback = getattr(_watching, "opened", None), getattr(_watching, "on_overwriting", None)
    if opened is None and callback is None:
        return
    path, flags = Path(os.fsdecode(arguments[0])).absolute(), arguments[2]
    if opened is not None:
        opened.append((path, bool(flags & (os.O_WRONLY | os.O_RDWR))))
    if callback and flags & os.O_TRUNC and _is_in_users_folder(path):
        callback(path)


def _source_of(path: Path) -> Path:
    with contextlib.suppress(ValueError):
        return Path(importlib.util.source_from_cache(str(path)))
    return path


def _is_users(path: Path) -> bool:
    return _is_in_users_folder(path) and os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises without permission)


def _is_in_users_folder(path: Path) -> bool:
    """Libraries also use their settings and caches, which lie in hidden folders of the home folder."""
    in_home = path.relative_to(Path.home()).parts if path.is_relative_to(Path.home()) else ("",)
    if "__pycache__" in path.parts or in_home[0].startswith(".") or any(map(path.is_relative_to, _SYSTEM_FOLDERS)):
        return False
    return not is_library(path)
