"""Imports a user's file once, to learn all that it depends on: its source does not show where `sys.path` leads."""

import contextlib
import hashlib
import logging
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from raysca.core.errors import InputError
from raysca.files.bundle import Bundle, holds
from raysca.files.imports import users_root
from raysca.files.kept_copies import original_of
from raysca.files.module_finder import finder, take_from_sys_modules
from raysca.files.opened import files_read

log = logging.getLogger(__name__)

_discovered: dict[Path, Bundle] = {}
_added_to_path: list[str] = []  # by the files imported so far


def discover(path: Path, declares_data: bool = False) -> Bundle:
    """The bundle of a user's file. With `declares_data`, its variable `files` may list data files."""
    known = _discovered.get(path.absolute())
    if known is None or not _is_current(known):
        known = _original_if_unchanged(path, declares_data) or _discover(path, declares_data)
        _discovered[path.absolute()] = known
    return known


def _original_if_unchanged(path: Path, declares_data: bool) -> Bundle | None:
    """In place of a study's copy, since the original may have programs or data beside it that raysca never saw."""
    original = original_of(path)
    if original is None:
        return None
    if holds(original.parent, {path.name: path.read_bytes()}):
        with contextlib.suppress(InputError):
            bundle = discover(original, declares_data)
            if holds(path.parent, bundle.files):
                return bundle
    log.warning("%s, or a file that it uses, has changed since the study. Using the study's copy, %s.", original, path)
    return None


def _discover(path: Path, declares_data: bool) -> Bundle:
    first = Bundle.collect(path)
    first.forget_module()
    with _without_other_files_modules():
        tops = {name.partition(".")[0] for name in first.other_imports} - sys.stdlib_module_names - {"raysca"}
        take_from_sys_modules([top for top in tops if top in sys.modules and users_root(top)])  # they may be stale
        before = set(sys.modules)
        with files_read() as read:
            module = first.module()
        imported = sorted(set(sys.modules) - before - {first.module_name})  # also by importlib.import_module
        users = {top for top in {name.partition(".")[0] for name in imported} if users_root(top)}
        bundle = Bundle.collect(path, True, [name for name in imported if name.partition(".")[0] in users])
        take_from_sys_modules(bundle.roots)
    if declares_data and (names := vars(module).get("files")):
        try:
            bundle = bundle.with_data(names)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    known = {bundle.origin(name).resolve() for name in bundle.files}
    bundle = replace(bundle, undeclared_data={file: _digest(file) for file in read if file.resolve() not in known})
    if all(name in first.files for name in bundle.files if name.endswith(".py")):
        bundle.share_module_of(first)
    return bundle


@contextlib.contextmanager
def _without_other_files_modules() -> Iterator[None]:
    """Or a file would be given another file's helper of the same name."""
    active = finder.hide_all()
    sys.path[:] = own_path = [entry for entry in sys.path if entry not in _added_to_path]
    try:
        yield
    finally:
        _added_to_path.extend(entry for entry in sys.path if entry not in (*own_path, *_added_to_path))
        sys.path.extend(entry for entry in _added_to_path if entry not in sys.path)
        for modules in active:
            finder.activate(modules)


def _is_current(bundle: Bundle) -> bool:
    try:
        unchanged = all(bundle.origin(name).read_bytes() == content for name, content in bundle.files.items())
        return unchanged and all(_digest(path) == digest for path, digest in bundle.undeclared_data.items())
    except OSError:
        return False


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
