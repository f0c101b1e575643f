"""Task files: Python problems, truss models and VRPLIB instances, built in or a user's own."""

import copy
import difflib
import functools
import importlib
import inspect
from pathlib import Path
from types import ModuleType

from raysca.core.errors import InputError
from raysca.core.problem import Problem
from raysca.files.bundle import Bundle
from raysca.files.digest import digest
from raysca.files.text import read_text
from raysca.problems.source import ProblemSource

_READERS = {".json": "raysca.problems.truss.problem", ".vrp": "raysca.problems.routing.problem"}
_REQUIRED = ("bounds", "objective")
_SIGNATURE = inspect.signature(Problem).parameters
_NAMES = [name for name in _SIGNATURE if name != "name"]
# Near misses of optional names, which would otherwise silently change the problem.
_MISSPELT = {
    "maximise": "maximize",
    "vectorised": "vectorized",
    "constraint": "constraints",
    "equality": "equalities",
}


def sources_in(path: Path, suite: str | None = None) -> list[ProblemSource]:
    """The problems of a file. Those of a built-in file are named `suite/...`, and a user's after the file."""
    name = f"{suite}/{path.stem}" if suite else path.stem
    if reader := _READERS.get(path.suffix.lower()):
        text = read_text(path, exact=False)
        build = functools.partial(_from_text, reader, text, name)
        try:
            return [ProblemSource(name, build().dim, digest(text), build)]
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    bundle = Bundle.collect(path)
    module = bundle.module()
    try:
        problems = _problems(module)
        if data := vars(module).get("files"):
            if not isinstance(data, list | tuple) or not all(isinstance(file, str) for file in data):
                raise InputError("files must be a list of file names, relative to the task file.")
            bundle = bundle.with_data(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    sources = []
    for own_name, problem in problems.items():
        full = name if not own_name else f"{suite or path.stem}/{own_name}"
        build = functools.partial(_from_bundle, bundle, own_name, full, built_in=suite is not None)
        sources.append(ProblemSource(full, problem.dim, bundle.digest, build, bundle, users_code=suite is None))
    return sources


def _from_text(reader: str, text: str, name: str) -> Problem:
    return importlib.import_module(reader).from_text(text, name)


def _from_bundle(bundle: Bundle, own_name: str, name: str, built_in: bool) -> Problem:
    problem = copy.copy(_problems(bundle.module())[own_name])
    problem.name, problem.takes_lone_point = name, built_in
    return problem


def _problems(module: ModuleType) -> dict[str, Problem]:
    """By their own names; a file's only problem has none."""
    defined = vars(module)
    exported: dict[str, Problem] = {}
    for variable, value in defined.items():
        items = value if isinstance(value, list | tuple) else [value]
        for problem in (item for item in items if isinstance(item, Problem) and not variable.startswith("_")):
            name = variable if problem.name == _SIGNATURE["name"].default else problem.name
            if problem not in exported.values() and exported.setdefault(name, problem) is not problem:
                raise InputError(f"Two problems are named {name!r}. Give each its own, with name=...")
    if exported:
        return exported if len(exported) > 1 else {"": next(iter(exported.values()))}

    for name in _REQUIRED:
        if name not in defined:
            near = "".join(f" Found {found!r}." for found in difflib.get_close_matches(name, defined, n=1))
            raise InputError(f"A task file must define {name!r}, or Problem objects.{near}")
    for found, meant in _MISSPELT.items():
        if found in defined and meant not in defined:
            raise InputError(f"{found!r} would be ignored. Did you mean {meant!r}?")
    return {"": Problem(**{name: defined[name] for name in _NAMES if name in defined})}
