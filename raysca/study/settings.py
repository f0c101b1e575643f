"""The typed schema of a study's settings, and every default."""

import dataclasses
import os
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from raysca.cluster.supervision import OnError
from raysca.cluster.tasks import PoolRequest
from raysca.core.errors import InputError, unknown
from raysca.core.limits import MAX_ACTORS, MAX_DIM, MAX_POPULATION, MAX_RUNS, MAX_TIMEOUT, MIN_TIMEOUT, whole_number
from raysca.core.migration import Islands
from raysca.core.parameters import checked_fields, parameter
from raysca.core.policy import Policy
from raysca.core.stopping import Stop

Schema = TypeVar("Schema")


@dataclass
class RaySettings:
    address: str | None = None
    wait: float = parameter(PoolRequest.wait_seconds, low=0)


@dataclass
class TrackingSettings:
    enabled: bool = True
    uri: str | None = None
    experiment: str | None = None


@dataclass
class Settings:
    name: str = "study"
    algorithms: Any = None
    problems: Any = None
    dims: Any = None
    runs: int = parameter(10, 1, MAX_RUNS)
    seed: int = parameter(1, low=0)
    budget: Any = None
    iterations: int | None = parameter(None, low=1)
    population: int | None = parameter(None, 1, MAX_POPULATION)
    stop: Stop = field(default_factory=Stop)
    constraints: Policy = field(default_factory=Policy)
    islands: Islands = field(default_factory=Islands)
    out: str | None = None
    workers: int | None = parameter(None, 0, MAX_ACTORS)
    evaluators: int = parameter(0, 0, MAX_ACTORS)
    timeout: float | None = parameter(None, MIN_TIMEOUT, MAX_TIMEOUT)
    on_error: OnError = "raise"
    retries: int = parameter(PoolRequest.retries, 0, 100)
    checkpoint: float = parameter(60.0, low=0)
    report: bool = True
    baseline: str | None = None
    ray: RaySettings = field(default_factory=RaySettings)
    tracking: TrackingSettings = field(default_factory=TrackingSettings)

    def __post_init__(self) -> None:
        self.problems = [
            os.fspath(entry) if isinstance(entry, os.PathLike) else entry for entry in as_list(self.problems)
        ]
        self.dims = list(dict.fromkeys(whole_number("dims", dim, 1, MAX_DIM) for dim in as_list(self.dims)))


def as_list(value: Any) -> list[Any]:
    """A setting that takes one value or a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple | range) else [value]


def _groups(schema: type) -> dict[str, type]:
    hints = typing.get_type_hints(schema)
    return {name: hint for name, hint in hints.items() if isinstance(hint, type) and dataclasses.is_dataclass(hint)}


def keys(schema: type = Settings) -> Iterator[str]:
    """Every key, with dots for those in groups."""
    groups = _groups(schema)
    for own in dataclasses.fields(schema):
        yield from [f"{own.name}.{key}" for key in keys(groups[own.name])] if own.name in groups else [own.name]


def defaults(schema: type = Settings) -> dict[str, Any]:
    groups = _groups(schema)
    fields = dataclasses.fields(schema)
    return {own.name: defaults(groups[own.name]) if own.name in groups else own.default for own in fields}


def text_keys() -> set[str]:
    """The keys whose values are names and paths, to be taken letter for letter."""
    hints = typing.get_type_hints(Settings)
    for group, schema in _groups(Settings).items():
        hints |= {f"{group}.{name}": hint for name, hint in typing.get_type_hints(schema).items()}
    return {key for key, hint in hints.items() if hint in (str, str | None)}


def settings_from(values: Mapping[str, Any]) -> Settings:
    """Checked settings from nested plain data. Unknown keys are refused."""
    return _filled(Settings, values, "")


def _filled(schema: type[Schema], values: Any, prefix: str) -> Schema:
    if not isinstance(values, Mapping):
        raise InputError(
            f"{prefix[:-1]} is a group of settings. Set one of them, such as {prefix}{next(keys(schema))}."
        )
    groups = _groups(schema)
    for key in values:
        if key not in groups and key not in keys(schema):
            raise unknown("key", f"{prefix}{key}", keys())
    own = checked_fields(schema, {key: value for key, value in values.items() if key not in groups}, prefix)
    return schema(**own, **{key: _filled(groups[key], values[key], f"{key}.") for key in groups if key in values})
