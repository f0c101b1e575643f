"""Imports the modules that come with a user's file from the content that raysca read, whatever the disk holds now."""

import importlib.abc
import importlib.machinery
import sys
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from raysca.files.imports import python_source


@dataclass(eq=False)
class ModuleSet:
    """The modules of one user's file."""

    roots: dict[str, Path]  # the folder of each top-level module or package
    files: dict[str, bytes]  # by path below the root
    hidden: dict[str, ModuleType] = field(default_factory=dict)  # while another set has their names


def take_from_sys_modules(names: Collection[str]) -> dict[str, ModuleType]:
    """Remove these top-level modules with their submodules."""
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in names}


class _ContentLoader(importlib.machinery.SourceFileLoader):
    """Python's own loader trusts bytecode whose source has the same size and the same second of change."""

    content = b""

    def get_code(self, fullname: str) -> CodeType:
        return compile(python_source(self.content, Path(self.path)), self.path, "exec", dont_inherit=True)


class _ModuleFinder(importlib.abc.MetaPathFinder):
    """Keeps two folders' modules of the same name apart, and an edited module from its former self."""

    def __init__(self) -> None:
        self._owners: dict[str, ModuleSet] = {}

    def activate(self, modules: ModuleSet) -> None:
        """Make these the modules that imports of their names find."""
        if all(self._owners.get(name) is modules for name in modules.roots):
            return
        for name in modules.roots:
            if name in self._owners:
                self._hide(self._owners[name])
        take_from_sys_modules(modules.roots)  # the caller's own import of them may be older than the files
        sys.modules.update(modules.hidden)
        self._owners |= dict.fromkeys(modules.roots, modules)
        importlib.invalidate_caches()
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def hide_all(self) -> list[ModuleSet]:
        """Returns the sets that were active."""
        active = list(dict.fromkeys(self._owners.values()))
        for modules in active:
            self._hide(modules)
        return active

    def _hide(self, modules: ModuleSet) -> None:
        modules.hidden |= take_from_sys_modules(modules.roots)
        self._owners = {name: owner for name, owner in self._owners.items() if owner is not modules}

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> importlib.machinery.ModuleSpec | None:
        top = fullname.partition(".")[0]
        if top not in self._owners:
            return None
        modules, root = self._owners[top], self._owners[top].roots[top]
        spec = importlib.machinery.PathFinder.find_spec(fullname, path or [str(root)])
        if spec and spec.origin and Path(spec.origin).is_relative_to(root):
            content = modules.files.get(Path(spec.origin).relative_to(root).as_posix())
            if content is not None:
                spec.loader = loader = _ContentLoader(fullname, spec.origin)
                loader.content = content
        return spec


finder = _ModuleFinder()
