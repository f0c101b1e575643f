"""Which version of some code this is, whatever its comments, docstrings and layout."""

import ast
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from raysca.files.digest import digest

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_NAME_FIELDS = {"id", "arg", "attr", "name", "asname"}


@dataclass(frozen=True)
class CodeVersion:
    """Built-in code as it was released has an empty `digest` and `shape`."""

    digest: str = ""  # changes with every edit that could change a result
    shape: str = ""  # the same, but stays as it is when the code's own variables, functions or classes are renamed
    revisions: tuple[str, ...] = ()  # the announced changes of results in the built-in code that it uses
    edited: bool = False  # whether that built-in code differs from the release

    @classmethod
    def of_data(cls, *parts: object) -> "CodeVersion":
        return cls(digest(*parts), digest(*parts))

    @classmethod
    def from_json(cls, stored: dict[str, Any] | None) -> "CodeVersion | None":
        if stored is None:
            return None
        return cls(stored["digest"], stored["shape"], tuple(stored["revisions"]), stored["edited"])

    def has_shape_of(self, other: "CodeVersion") -> bool:
        return (self.shape, self.revisions) == (other.shape, other.revisions)


def combined(*versions: CodeVersion) -> CodeVersion:
    digests = [version.digest for version in versions if version.digest]
    shapes = [version.shape for version in versions if version.shape]
    return CodeVersion(
        digest(digests) if digests else "",
        digest(shapes) if shapes else "",
        tuple(sorted({revision for version in versions for revision in version.revisions})),
        any(version.edited for version in versions),
    )


def version_of(modules: Sequence[ast.Module], reserved: Collection[str] = ()) -> CodeVersion:
    """Of modules that make up one program. Giving or taking a `reserved` name changes what a definition means."""
    shared = {name for module in modules for name in _shared_names(module)} - set(reserved)
    keep_docstrings = any(_reads_docstrings(module) for module in modules)
    exact: list[str] = []
    shape: list[str] = []
    numbers: dict[tuple[int, str], int] = {}  # of each name, by its scope, in order of appearance
    # A stack, since a generated formula can be nested deeper than Python may recurse.
    waiting: list[tuple[Any, dict[str, int]]] = [(module, {}) for module in reversed(modules)]
    while waiting:
        node, local_scopes = waiting.pop()
        if not isinstance(node, ast.AST):
            exact.append(repr(node))
            shape.append(repr(node))
            continue
        outer_scopes = local_scopes
        if isinstance(node, _FUNCTIONS):
            local_scopes = local_scopes | dict.fromkeys(_bound_names(ast.walk(node)) - _own_name(node), id(node))
        parts: list[Any] = []
        for field, value in ast.iter_fields(node):
            if field == "body" and isinstance(value, list) and not keep_docstrings:
                value = [statement for statement in value if not _is_docstring(statement)]
            if value is None or value == []:  # also the fields that only later versions of Python have
                continue
            if field in _NAME_FIELDS and isinstance(value, str):
                is_variable = isinstance(node, (ast.Name, ast.arg, *_DEFINITIONS))
                scope = outer_scopes.get(value, 0) if is_variable else 0
                exact.append(f"{field}={value}")
                shape.append(f"{field}={numbers.setdefault((scope, value), len(numbers))}")
                if not scope and value not in shared:
                    shape.append(value)
            else:
                parts += [field, len(value), *value] if isinstance(value, list) else [field, value]
        waiting += [(part, local_scopes) for part in reversed([type(node).__name__, *parts, "end"])]
    return CodeVersion(digest(exact), digest(shape))


def _is_docstring(statement: ast.AST) -> bool:
    match statement:
        case ast.Expr(value=ast.Constant(value=str())):
            return True
    return False


def _reads_docstrings(module: ast.Module) -> bool:
    return any("__doc__" in (getattr(node, "id", ""), getattr(node, "attr", "")) for node in ast.walk(module))


def _own_name(function: ast.AST) -> set[str]:
    return {function.name} if isinstance(function, _DEFINITIONS) else set()


def _bound_names(nodes: Iterator[ast.AST]) -> set[str]:
    names = set()
    for node in nodes:
        match node:
            case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name):
                names.add(name)
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                names.add(name)
    return names


def _outside_functions(module: ast.Module) -> Iterator[ast.AST]:
    waiting: list[ast.AST] = [module]
    while waiting:
        node = waiting.pop()
        yield node
        if not isinstance(node, _FUNCTIONS):
            waiting += ast.iter_child_nodes(node)


def _shared_names(module: ast.Module) -> set[str]:
    """Those that the module defines outside functions, sets on `self`, or takes from another file of raysca."""
    names = _bound_names(_outside_functions(module))
    for node in ast.walk(module):
        match node:
            case ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store()):
                names.add(name)
            case ast.ImportFrom(module=str(source), names=aliases) if source.startswith("raysca."):
                names.update(alias.name for alias in aliases)
    return {name for name in names if not name.startswith("__")}
