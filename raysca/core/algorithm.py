"""The base of every algorithm."""

import dataclasses
import inspect
from collections.abc import Generator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from raysca.core.arrays import Floats, Ints
from raysca.core.class_defaults import assigned_defaults, honour_assigned_defaults
from raysca.core.errors import InputError, unknown
from raysca.core.limits import MAX_POPULATION, whole_number
from raysca.core.parameters import checked_fields
from raysca.core.parameters import parameter as parameter
from raysca.core.search import Search

# Yields points (n, dim) and is sent their fitness (n,).
Steps = Generator[Floats, Floats, None]


@dataclass
class Algorithm:
    """Proposes points and is told their fitness.

    Dataclass fields are the parameters. Other attributes, set in `start`, are the state of one run.
    """

    population: int | None = 30

    min_population: ClassVar[int] = 1
    # Chooses the algorithm's random stream, and is not inherited. A class without one is known by its name.
    stream_key: ClassVar[str]

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        honour_assigned_defaults(cls)
        return super().__new__(cls)

    def __post_init__(self) -> None:
        vars(self).update(checked_fields(type(self), parameters_of(self)))
        if self.population is not None:
            self.population = whole_number("population", self.population, self.min_population, MAX_POPULATION)

    def population_size(self, dim: int) -> int:
        """The members at the start. Override it where the default depends on the dimension."""
        return self.population or type(self).population or max(self.min_population, 30)

    def start(self, s: Search) -> Steps:
        """Evaluate the first population, which is in `s.x`, and set up any state."""
        s.fitness = yield s.x

    def generation(self, s: Search) -> Steps:
        """One generation: yield points inside the box, as often as needed, and get their fitness back."""
        raise NotImplementedError(f"{type(self).__name__} must define generation(self, s).")

    def migrated(self, s: Search, members: Ints) -> None:
        """Called after migrants have replaced these members. Update any state that is kept per member."""

    def one_point_batches(self) -> str | None:
        """If points are proposed one at a time: the setting that gives batches (`update=deferred`), or else ""."""
        return None


def parameters_of(algorithm: Algorithm) -> dict[str, Any]:
    return {field.name: getattr(algorithm, field.name) for field in dataclasses.fields(algorithm) if field.init}


def stream_key_of(kind: type[Algorithm]) -> str:
    return vars(kind).get("stream_key", kind.__name__)


def configured(kind: type[Algorithm], parameters: Mapping[str, Any]) -> Algorithm:
    """An instance of `kind`, or an error that names the parameter at fault."""
    fields = {field.name: field for field in dataclasses.fields(kind) if field.init}
    for name in parameters:
        if name not in fields:
            if isinstance(getattr(kind, name, None), int | float | str) and not hasattr(Algorithm, name):
                raise InputError(f"{name!r} is no parameter yet. Annotate it, and make {kind.__name__} a @dataclass.")
            raise unknown("parameter", name, fields)
    given = {*parameters, *assigned_defaults(kind)}
    for name, field in fields.items():
        if name not in given and field.default is field.default_factory is dataclasses.MISSING:
            raise InputError(f"The parameter {name!r} needs a value.")
    try:
        inspect.signature(kind.__init__).bind(None, **parameters)
    except TypeError as error:
        raise InputError(f"{kind.__name__}.__init__: {error}. Make its parameters dataclass fields instead.") from None
    return kind(**parameters)
