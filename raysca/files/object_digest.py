"""A digest of what an object computes: its state, the code of its functions, and all that this code refers to.

A pickle will not do. It names a function of another module without its code, and changes with line numbers.
"""

import copyreg
import dis
import functools
import sys
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from raysca.files.digest import digest
from raysca.files.imports import is_library

_PLAIN = (type(None), bool, int, float, complex, str, type(...), type(NotImplemented))
_WITHOUT_EFFECT = {"NOP", "RESUME", "EXTENDED_ARG"}
_IRRELEVANT_MEMBERS = {"_abc_impl", "__repr__", "__eq__"}


class ObjectDigest:
    """`text` is the digest. The other attributes list what was met on the way."""

    def __init__(self, value: object) -> None:
        self.users_modules: dict[str, ModuleType] = {}
        self.imports: set[str] = set()  # dotted names: what libraries provide, and what functions import when called
        self._attributes: set[str] = set()  # read from any object, and so perhaps from a module
        self._done: dict[int, tuple[object, str]] = {}  # the object is kept, so that its id stays taken
        self._importing: list[str] = []  # the modules that the latest import statement may mean
        self.text = digest(self._of(value), self._module_attributes())
        if "raysca" in self.imports and "problem" in self._attributes:
            self.imports.add("raysca.problem")

    def includes(self, value: object) -> bool:
        """Whether the object holds `value`, or its code refers to it."""
        return id(value) in self._done

    def _module_attributes(self) -> dict[str, str]:
        found: dict[str, str] = {}
        while True:
            waiting = {
                f"{name}.{attribute}": vars(module)[attribute]
                for name, module in self.users_modules.items()
                for attribute in self._attributes & vars(module).keys()
                if f"{name}.{attribute}" not in found and not attribute.startswith("__")
            }
            if not waiting:
                return found
            found |= {name: self._of(waiting[name]) for name in sorted(waiting)}

    def _of(self, value: Any) -> str:
        if type(value) in _PLAIN:
            return repr(value)
        if type(value) in (bytes, bytearray):
            return digest(bytes(value))
        if id(value) not in self._done:
            self._done[id(value)] = value, "itself"
            self._done[id(value)] = value, digest(self._parts(value))
        return self._done[id(value)][1]

    def _each(self, *values: Any) -> list[str]:
        return [self._of(value) for value in values]

    def _parts(self, value: Any) -> Any:
        kind = type(value)
        if kind in (list, tuple):
            return [kind.__name__, self._each(*value)]
        if kind in (set, frozenset):
            return ["set", sorted(self._each(*value))]
        if kind in (dict, MappingProxyType):
            return ["dict", [self._each(*item) for item in list(value.items())]]
        if isinstance(value, ModuleType):
            self._note_module(value.__name__)
            return ["module", value.__name__]
        if isinstance(value, type | FunctionType):
            return self._definition(value)
        if isinstance(value, property):
            return self._each(value.fget, value.fset)
        if isinstance(value, functools.cached_property):
            return self._each(value.func)
        if isinstance(value, staticmethod | classmethod):
            return [kind.__name__, self._of(value.__func__)]
        if kind.__module__.startswith("numba.") and hasattr(value, "py_func"):  # its pickle holds a random id
            return self._each(value.py_func, getattr(value, "targetoptions", {}).get("fastmath"))
        return self._instance(value)

    def _instance(self, value: Any) -> Any:
        try:
            reduce = copyreg.dispatch_table.get(type(value))
            reduced = reduce(value) if reduce else value.__reduce_ex__(4)
        except Exception:  # a lock, an open file, a loaded library
            return ["opaque", type(value).__name__]
        if isinstance(reduced, str):  # pickled by name, as a cached or built-in function is
            return [getattr(value, "__module__", None), reduced, self._of(getattr(value, "__wrapped__", None))]
        return [self._each(*reduced[:3]), [self._each(*(items or ())) for items in reduced[3:5]]]

    def _definition(self, value: Any) -> Any:
        module_name = value.__module__ or ""
        if not self._note_module(module_name) and _can_be_imported(value):
            return ["library", module_name, value.__qualname__]
        if isinstance(value, type):
            members = {
                name: self._of(member)
                for name, member in sorted(vars(value).items())
                if name not in _IRRELEVANT_MEMBERS and (not name.startswith("__") or isinstance(member, FunctionType))
            }
            return ["class", self._each(*value.__bases__), members]
        cells = [_content(cell) for cell in value.__closure__ or ()]
        return [
            self._code(value.__code__, value.__globals__),
            self._each(value.__defaults__, value.__kwdefaults__, *cells),
        ]

    def _code(self, code: CodeType, namespace: dict[str, Any]) -> list[Any]:
        arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        parts: list[Any] = [arguments, code.co_exceptiontable.hex()]
        for step in dis.get_instructions(code):
            if step.opname in _WITHOUT_EFFECT:
                continue
            operand: Any = step.arg
            if isinstance(step.argval, CodeType):
                operand = self._code(step.argval, namespace)
            elif step.opcode in dis.hasconst:
                operand = self._of(code.co_consts[step.arg or 0])
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in namespace:
                operand = self._of(namespace[step.argval])
            elif step.opcode in dis.hasname:
                operand = step.argval
                self._attributes.add(operand)
                if step.opname in ("IMPORT_NAME", "IMPORT_FROM"):
                    self._note_import(step.opname, operand, namespace.get("__package__") or "")
            parts.append([step.opname, operand])
        return parts

    def _note_import(self, operation: str, name: str, package: str) -> None:
        if operation == "IMPORT_NAME":
            # The import may be relative; a name that leads nowhere does no harm.
            self._importing = [module for module in (name, f"{package}.{name}".strip(".")) if module]
            self.imports.update(self._importing)
        else:
            self.imports.update(f"{module}.{name}" for module in self._importing)

    def _note_module(self, name: str) -> bool:
        """Returns whether it is the user's."""
        if name == "__main__":
            return True
        module = sys.modules.get(name)
        file = getattr(module, "__file__", None)
        is_namespace_package = not file and hasattr(module, "__path__")
        if module and (is_namespace_package or (file and not _is_library_file(file))):
            self.users_modules[name] = module
            return True
        self.imports.add(name)
        return False


@functools.cache
def _is_library_file(file: str) -> bool:
    return is_library(Path(file))


def _can_be_imported(definition: Any) -> bool:
    """Not so a function that a library made around one of the user's."""
    found: Any = sys.modules.get(definition.__module__)
    if found is not None and isinstance(definition, type) and "<locals>" not in definition.__qualname__:
        return True
    for name in definition.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is definition


def _content(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # not assigned yet
        return None
