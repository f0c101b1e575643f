"""Functions and classes that exist only in the calling program, such as those of a script or a notebook."""

import contextlib
import logging
import pickle
import subprocess
import sys
import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import cloudpickle

from raysca.core.errors import InputError
from raysca.files.code_version import CodeVersion, combined, version_of
from raysca.files.digest import digest
from raysca.files.imports import ImportClosure, is_library, parse
from raysca.files.object_digest import ObjectDigest
from raysca.files.release import built_in_version, files_of_modules

log = logging.getLogger(__name__)

_IMPORT_SECONDS = 60


@dataclass(frozen=True)
class LiveCode:
    version: CodeVersion
    pickle_digest: str  # by which store format 1 knew the object
    reaches_outside: bool  # whether it calls modules that its pickle only names


def live_code(name: str, value: object, code: Iterable[object], subject: object = None) -> LiveCode:
    """The version of `value`, whose functions and classes are `code`, and of the user's modules that it calls.

    With a `subject`, the version is that of this part of `value` alone.
    """
    code, subject = list(code), value if subject is None else subject
    try:
        pickled = sendable(name, value, code)
        in_memory = ObjectDigest(subject)
    except (InputError, RecursionError):  # it can still run in this process
        log.warning("raysca cannot tell whether %s changes between calls, so its runs are always computed anew.", name)
        unique = uuid.uuid4().hex
        return LiveCode(CodeVersion.of_data(unique), unique, reaches_outside=False)

    defining = {module.__name__ for module in _defining_modules(code)}
    called = [module for own_name, module in in_memory.users_modules.items() if own_name not in defining]
    on_disk = ImportClosure(None, search_path=True)
    on_disk.add_modules([*sorted(module.__name__ for module in called), *sorted(in_memory.imports)])
    if called and _digest_in_new_process(sendable(name, subject)) != in_memory.text:
        # An actor would import other code or other values than this process has, so send it these.
        for module in called:
            cloudpickle.register_pickle_by_value(module)
    trees = [parse(content, Path(file)) for file, content in sorted(on_disk.files.items())]
    built_in = built_in_version(*files_of_modules(on_disk.others))
    version = combined(CodeVersion.of_data(in_memory.text), version_of(trees), built_in)
    return LiveCode(version, digest(pickled), reaches_outside=bool(called or trees))


def sendable(name: str, value: object, code: Iterable[object] = ()) -> bytes:
    """A pickle of `value`.

    From now on the user's modules that define `code` are pickled by value, so workers need not have them.
    """
    for module in _defining_modules(code):
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(value)
    except Exception as error:  # any object may refuse, with any error
        raise InputError(f"{name} cannot be sent to Ray's actors ({error}). Run it without them.") from None


def _defining_modules(code: Iterable[object]) -> list[ModuleType]:
    modules = []
    for defined in code:
        while hasattr(defined, "func"):  # a function with some of its arguments
            defined = defined.func
        module = sys.modules.get(getattr(defined, "__module__", None) or "")
        file = getattr(module, "__file__", None)
        if module and file and file.endswith(".py") and not is_library(Path(file)):
            modules.append(module)
    return modules


def _digest_in_new_process(pickled: bytes) -> str:
    """As an actor would find the object. Empty if it would not find it."""
    with contextlib.suppress(subprocess.SubprocessError):
        request = pickle.dumps((sys.path, pickled))
        command = [sys.executable, "-P", "-m", __name__]
        done = subprocess.run(command, input=request, capture_output=True, timeout=_IMPORT_SECONDS, check=True)
        return done.stdout.split()[-1].decode()
    return ""


if __name__ == "__main__":
    sys.path[:], requested = pickle.load(sys.stdin.buffer)
    print("\n", ObjectDigest(pickle.loads(requested)).text)
