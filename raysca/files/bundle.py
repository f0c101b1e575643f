"""A user's Python file with the modules and data that it needs, in a form that any worker can import."""

import atexit
import functools
import shutil
import sys
import tempfile
import traceback
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import ModuleType

from raysca.core.errors import InputError
from raysca.core.global_generators import GlobalGenerators
from raysca.core.scratch import checked_file_names, write_files
from raysca.files.code_version import CodeVersion, combined, version_of
from raysca.files.digest import digest
from raysca.files.imports import ImportClosure, parse, python_source
from raysca.files.module_finder import ModuleSet, finder
from raysca.files.release import built_in_version, files_of_modules
from raysca.files.text import read_bytes


@dataclass(frozen=True)
class Bundle:
    """`files` holds the content of `path`, of the modules that it imports and of its data, by relative path."""

    path: Path
    files: dict[str, bytes] = field(repr=False)
    module_name: str
    roots: dict[str, Path]  # the folder of each top-level module that is not beside the file
    other_imports: frozenset[str]  # dotted names
    undeclared_data: dict[Path, str] = field(default_factory=dict)  # digests of other files that importing it read
    data_names: tuple[str, ...] = ()  # those of `files` that the file lists

    @classmethod
    def collect(cls, path: Path, search_path: bool = False, also: Collection[str] = ()) -> "Bundle":
        """Read a file and the modules that it imports, and `also` these. Nothing is run."""
        closure = ImportClosure(path.parent, search_path)
        closure.add_file(path, path.parent)
        closure.add_modules(also)
        # A checkpoint names this module, and should outlast a new comment.
        name = f"raysca_file_{version_of([parse(closure.files[path.name], path)]).digest}"
        return cls(path.absolute(), closure.files, name, closure.roots, frozenset(closure.others))

    def with_data(self, names: object) -> "Bundle":
        """The same, with data files that are named relative to the file's folder."""
        checked = checked_file_names(names, "the task file's folder")
        data = {name: read_bytes(self.path.parent / name) for name in checked}
        return replace(self, files=self.files | data, data_names=tuple(data))

    @functools.cached_property
    def digest(self) -> str:
        """Of the bytes of the file and of those beside it."""
        beside = sorted(item for item in self.files.items() if _top_level_name(item[0]) not in self.roots)
        return digest(*(part for item in beside for part in item))

    @functools.cached_property
    def key(self) -> str:
        """Bundles with one key share a module."""
        contents = (part for item in sorted(self.files.items()) for part in item)
        return digest(str(self.path), *contents, list(self.undeclared_data.values()))

    @property
    def reaches_outside(self) -> bool:
        """Whether it depends on files that `digest` leaves out."""
        return bool(self.roots or self.undeclared_data)

    def version(self, reserved: Collection[str]) -> CodeVersion:
        """Of all that it consists of, and of the built-in code that it imports. The file's own name is no part."""
        names = [self.path.name, *sorted(self.files.keys() - {self.path.name})]
        trees = [parse(self.files[name], self.origin(name)) for name in names if name.lower().endswith(".py")]
        data = [self.files[name] for name in names if not name.lower().endswith(".py")]
        return combined(
            version_of(trees, reserved),
            CodeVersion.of_data(names[1:], *data, list(self.undeclared_data.values())),
            built_in_version(*files_of_modules(self.other_imports)),
        )

    def origin(self, name: str) -> Path:
        """Where one of `files` was read from."""
        return self.roots.get(_top_level_name(name), self.path.parent) / name

    def module(self) -> ModuleType:
        """The file as a module, run once per process. Its own modules are the ones that imports find from now on."""
        if self.key not in _imported:
            _imported[self.key] = self._import()
        module, modules = _imported[self.key]
        finder.activate(modules)
        sys.modules[self.module_name] = module
        return module

    def forget_module(self) -> None:
        _imported.pop(self.key, None)

    def share_module_of(self, other: "Bundle") -> None:
        """Spare a second import, where this bundle only adds the data that the other's module has read."""
        _imported[self.key] = _imported[other.key]

    def _import(self) -> tuple[ModuleType, ModuleSet]:
        roots = self._local_roots()
        module = ModuleType(self.module_name)
        module.__file__ = str(roots[self.path.name] / self.path.name)
        importable = {_top_level_name(name): roots[name] for name in self.files if name.endswith(".py")}
        importable.pop(self.path.stem, None)
        modules = ModuleSet(importable, self.files)
        finder.activate(modules)
        sys.modules[self.module_name] = module
        try:
            code = compile(python_source(self.files[self.path.name], self.path), module.__file__, "exec")
            with GlobalGenerators(0, "import").in_force():  # or each worker would draw a problem of its own
                exec(code, vars(module))
        except (Exception, SystemExit) as error:
            own_files = {root / name for name, root in roots.items()}
            own = [frame for frame in traceback.extract_tb(error.__traceback__) if Path(frame.filename) in own_files]
            where = f"{own[-1].filename}, line {own[-1].lineno}" if own else self.path
            cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            raise InputError(f"{where}: {cause}") from error
        return module, modules

    def _local_roots(self) -> dict[str, Path]:
        """The folder of each file: the original if this machine has it unchanged, otherwise a private copy."""
        groups: dict[str, dict[str, bytes]] = {}  # "" holds those beside the file
        for name, content in self.files.items():
            top = _top_level_name(name)
            groups.setdefault(top if top in self.roots else "", {})[name] = content
        roots: dict[str, Path] = {}
        for top, files in groups.items():
            # Another node may have the user's package installed in another place.
            places = [self.roots[top], *map(Path, sys.path)] if top else [self.path.parent]
            root = next((place for place in places if holds(place, files)), None) or _private_copy(files)
            roots |= dict.fromkeys(files, root.absolute())
        return roots


_imported: dict[str, tuple[ModuleType, ModuleSet]] = {}


def holds(folder: Path, files: dict[str, bytes]) -> bool:
    try:
        return all((folder / name).read_bytes() == content for name, content in files.items())
    except OSError:
        return False


def _private_copy(files: dict[str, bytes]) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="raysca-task-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    write_files(folder, files)
    return folder


def _top_level_name(relative_path: str) -> str:
    return relative_path.partition("/")[0].removesuffix(".py")
