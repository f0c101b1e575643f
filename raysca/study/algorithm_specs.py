"""From what users list under `algorithms` to labelled, configured algorithms."""

import dataclasses
import json
import os
import pickle
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import cloudpickle

from raysca.algorithms.choice import configure, find
from raysca.algorithms.registry import families
from raysca.core.algorithm import Algorithm, parameters_of, stream_key_of
from raysca.core.class_defaults import assigned_defaults
from raysca.core.errors import InputError
from raysca.files.bundle import Bundle
from raysca.files.code_version import CodeVersion, combined
from raysca.files.digest import digest
from raysca.files.live import live_code
from raysca.files.paths import absolute, split_file
from raysca.files.release import RUN_LOOP, built_in_version, files_of_modules
from raysca.study.settings import as_list

LabelledEntries = dict[str, dict[str, Any]]  # by label: the parameters, and under "name" what they are for

_RESERVED = (*dir(Algorithm), "stream_key")  # the names that raysca looks for in an algorithm


@dataclass(frozen=True)
class AlgorithmSpec:
    """One algorithm, or several that share the islands of a run."""

    label: str
    method: str
    parameters: dict[str, Any]
    version: CodeVersion  # of its code and the run loop
    names: tuple[str, ...]  # of its algorithms, as a setting has them
    at_default: frozenset[str]  # parameters
    format1_codes: list[tuple[str, str]]
    users_code: str  # where it comes from, if not from raysca
    reaches_outside: bool  # it depends on more than `format1_codes` cover
    bundles: tuple[Bundle, ...] = field(repr=False)
    _pickled: bytes = field(repr=False)

    def prepare(self) -> None:
        """Make the user's classes known to this process."""
        for bundle in self.bundles:
            bundle.module()

    def instances(self) -> list[Algorithm]:
        self.prepare()
        return pickle.loads(self._pickled)


def labelled_entries(setting: Any) -> LabelledEntries:
    """The one form of the setting, which may be a name, a list of names and labelled entries, or a mapping."""
    found: LabelledEntries = {}
    for label, entry in _pairs(setting):
        if label in found and found[label] != entry:
            raise InputError(f"Two algorithms are labelled {label!r}. Give each a label of its own.")
        found[label] = entry
    return found


def _pairs(setting: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    for item in as_list(setting):
        if item == "all":
            yield from _pairs(list(families()))
            continue
        if not isinstance(item, Mapping):
            yield _label(item), {"name": item}
            continue
        for key, entry in item.items():
            if isinstance(entry, Mapping) and "name" in entry:
                yield str(key), dict(entry)
            elif isinstance(entry, Mapping) or entry is None:
                yield _label(key), {"name": key, **(entry or {})}
            elif key in ("name", "label"):
                raise InputError("Write an algorithm with parameters as  - label: {name: sca, a: 1.5}")
            else:
                yield str(key), {"name": entry}


def _parts(name: Any) -> list[Any]:
    """The algorithms of `sca+de`. A plus sign may also belong to a file's path."""
    if not isinstance(name, str):
        return [name]
    file = split_file(name, [".py"])
    if file and file[0].exists():
        return [name]
    return [part.strip() for part in name.split("+")]


def _label(name: Any) -> str:
    parts = _parts(name)
    if len(parts) > 1:
        return "+".join(map(_label, parts))
    if isinstance(name, Algorithm | type):
        return (name if isinstance(name, type) else type(name)).__name__
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"algorithms must list names or files, not {name!r}.")
    file = split_file(str(name), [".py"])
    return (file[1] or file[0].stem) if file else str(name).strip().lower()


def algorithm_specs(setting: Any, population: int | None) -> list[AlgorithmSpec]:
    found = []
    for label, entry in labelled_entries(setting).items():
        if not label.strip() or not label.isprintable():
            raise InputError(f"A label must be one line of text, not {label!r}.")
        found.append(_spec(label, entry, population))
    return found


def _spec(label: str, entry: dict[str, Any], population: int | None) -> AlgorithmSpec:
    parameters = dict(entry)
    names = _parts(parameters.pop("name"))
    mixed = len(names) > 1
    labels = [_label(name) for name in names]
    if mixed and not all(key in labels and isinstance(value, Mapping) for key, value in parameters.items()):
        raise InputError(f"{label} has several algorithms. Set parameters as algorithms.{label}.{labels[0]}.a=1.")

    members = []
    for name, own_label in zip(names, labels, strict=True):
        own = dict(parameters.get(own_label, {})) if mixed else parameters
        if population is not None and not isinstance(name, Algorithm):
            own = {"population": population} | own
        members.append(_member(name, own_label, own, label))

    version = combined(built_in_version(RUN_LOOP), *(member.version for member in members))
    users_code = ", ".join(member.origin for member in members if member.origin)
    if users_code:  # the identity then has no method, so the version says which algorithms there are
        version = combined(version, CodeVersion.of_data([stream_key_of(type(each.instance)) for each in members]))
    at_default = {f"{each.label}.{name}" if mixed else name for each in members for name in each.at_default}
    return AlgorithmSpec(
        label=label,
        method="+".join(labels),
        parameters={each.label: each.parameters for each in members} if mixed else members[0].parameters,
        version=version,
        names=tuple(member.written for member in members),
        at_default=frozenset(at_default),
        format1_codes=[(member.label, member.format1_code) for member in members],
        users_code=users_code,
        reaches_outside=any(member.reaches_outside for member in members),
        bundles=tuple(member.bundle for member in members if member.bundle),
        _pickled=cloudpickle.dumps([member.instance for member in members]),
    )


@dataclass
class _Member:
    """One of the algorithms of a spec."""

    label: str
    written: str
    instance: Algorithm
    parameters: dict[str, Any]  # as JSON has them
    at_default: list[str]
    version: CodeVersion
    format1_code: str
    origin: str = ""
    bundle: Bundle | None = None
    reaches_outside: bool = False


def _member(name: Any, label: str, parameters: dict[str, Any], study_label: str) -> _Member:
    kind, bundle = find(name)
    try:
        instance = configure(name if isinstance(name, Algorithm) else kind, parameters)
    except InputError as error:
        raise InputError(f"algorithms.{study_label}: {error}") from None
    objects: list[object] = []  # values that JSON cannot hold, so that the version must

    def described(value: object) -> str:
        objects.append(value)
        return re.sub(r" at 0x[0-9a-f]+", "", repr(value))

    values = json.loads(json.dumps(parameters_of(instance), default=described))
    defaults = {field.name: field.default for field in dataclasses.fields(kind)} | assigned_defaults(kind)
    at_default = [key for key in values if json.loads(json.dumps(defaults[key], default=repr)) == values[key]]
    written = absolute(name) if isinstance(name, str | os.PathLike) else label
    member = _Member(label, written, instance, values, at_default, CodeVersion(), format1_code=label)

    if bundle:
        member.version = combined(bundle.version(_RESERVED), CodeVersion(digest(kind.__name__)))
        member.format1_code = f"{bundle.digest}:{kind.__name__}"
        member.origin, member.bundle, member.reaches_outside = str(bundle.path), bundle, bundle.reaches_outside
    elif isinstance(name, str):
        member.version = built_in_version(*files_of_modules([kind.__module__]))
    else:
        state = {key: value for key, value in vars(instance).items() if key not in values}
        code = live_code(label, instance, kind.__mro__, subject=[kind, state])
        member.version, member.format1_code = code.version, code.pickle_digest
        member.origin, member.reaches_outside = label, code.reaches_outside
    if objects:
        member.version = combined(member.version, live_code(label, objects, objects).version)
    return member
