"""Reading Python source, and following its import statements without running it."""

import ast
import functools
import importlib.util
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path

from raysca.core.errors import InputError
from raysca.files.text import decode, read_bytes

PACKAGE = Path(__file__).resolve().parent.parent


def python_source(raw: bytes, path: Path) -> str | bytes:
    """Python itself reads coding lines, but not UTF-16."""
    return decode(raw, path) if b"\0" in raw else raw


def parse(raw: bytes, path: Path) -> ast.Module:
    try:
        return ast.parse(python_source(raw, path), str(path))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {type(error).__name__}: {error.msg}") from None


def imported_names(tree: ast.Module, package: tuple[str, ...] = ()) -> Iterator[list[str]]:
    """The dotted names in import statements, those inside functions too. The last part need not be a module."""
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=aliases):
                yield from (alias.name.split(".") for alias in aliases)
            case ast.ImportFrom(module=module, names=aliases, level=level):
                start = package[: len(package) - level + 1] if level else ()
                parents = module.split(".") if module else []
                yield from ([*start, *parents, alias.name] for alias in aliases)
            case ast.Attribute(value=ast.Name(id="raysca"), attr=name):
                yield ["raysca", name]


def module_files(dotted: list[str], root: Path) -> list[Path]:
    """The files under `root` that importing this name runs."""
    found = []
    for length in range(1, len(dotted) + 1):
        base = root.joinpath(*dotted[:length])
        found += [file for file in (base.with_suffix(".py"), base / "__init__.py") if file.is_file()]
    return found


class ImportClosure:
    """The user's modules that some files import, directly or not.

    Modules are looked for in `folder`, and with `search_path` also wherever `import` would find them now.
    """

    def __init__(self, folder: Path | None, search_path: bool) -> None:
        self.files: dict[str, bytes] = {}  # by path below their root
        self.roots: dict[str, Path] = {}  # by top-level name, for those that are not in `folder`
        self.others: set[str] = set()  # the dotted names of all else that is imported
        self._folder, self._search_path = folder, search_path

    def add_file(self, path: Path, root: Path) -> None:
        waiting = [(path, root)]
        while waiting:
            file, root = waiting.pop()
            relative = file.relative_to(root)
            if relative.as_posix() not in self.files:
                self.files[relative.as_posix()] = raw = read_bytes(file)
                for dotted in imported_names(parse(raw, file), relative.parent.parts):
                    waiting += self._locate(dotted)

    def add_modules(self, names: Iterable[str]) -> None:
        for name in names:
            for file, root in self._locate(name.split(".")):
                self.add_file(file, root)

    def _locate(self, dotted: list[str]) -> list[tuple[Path, Path]]:
        top = dotted[0]
        if top not in sys.stdlib_module_names and top != "raysca":
            if self._folder and (files := module_files(dotted, self._folder)):
                return [(file, self._folder) for file in files]
            root = self.roots.get(top) or (users_root(top) if self._search_path else None)
            if root and (files := module_files(dotted, root)):
                self.roots[top] = root
                return [(file, root) for file in files]
        self.others.add(".".join(dotted))
        return []


def users_root(name: str) -> Path | None:
    """The folder from which a top-level module would be imported, if it is plain Python of the user's own."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError, AttributeError):
        return None
    if spec is None:
        return None
    places = list(spec.submodule_search_locations or ()) or [spec.origin or ""]
    place = Path(places[0]).absolute()
    if place.name not in (name, f"{name}.py") or is_library(place):
        return None
    if place.is_dir() and any(place.rglob("*.so")):  # a compiled extension cannot be imported afresh
        return None
    return place.parent


def is_library(path: Path) -> bool:
    """Whether a file or folder belongs to Python, to raysca or to an installed package."""
    resolved = path.resolve()
    return resolved.is_relative_to(PACKAGE) or any(map(_holds_libraries, resolved.parents))


@functools.cache
def _holds_libraries(folder: Path) -> bool:
    if folder.name in ("site-packages", "dist-packages") or folder == Path(sysconfig.get_path("stdlib")).resolve():
        return True
    # As after `pip install --target`.
    return str(folder) in sys.path and any(folder.glob("*.dist-info"))
