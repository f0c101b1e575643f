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
    """The base of every algorithm. It proposes points and is told their fitness; raysca does all the counting.

    Subclass it as a dataclass and define `generation`. The fields are the parameters, and are checked against their
    annotations. Other attributes, set in `start`, are the state of one run. `check_algorithm` tests a subclass.

    Parameters
    ----------
    population : int
        The number of members at the start.

    Attributes
    ----------
    min_population : int
        On the class: the fewest members that the algorithm can work with.
    stream_key : str
        On the class: chooses the random stream. It is not inherited, and without it the class's name is used.

    Raises
    ------
    InputError
        If a parameter has the wrong type or is out of range.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> import raysca
    >>> @dataclass
    ... class Walk(raysca.Algorithm):
    ...     step: float = 0.1
    ...
    ...     def generation(self, s):
    ...         width = self.step * (1 - s.progress) * (s.upper - s.lower)
    ...         trials = s.clip(s.best.x + width * s.rng.standard_normal(s.x.shape))
    ...         fitness = yield trials
    ...         s.keep_better(trials, fitness)
    >>> result = raysca.minimize(lambda x: ((x - 1) ** 2).sum(), [(-5, 5)] * 2, algorithm=Walk(step=0.2), seed=1)
    >>> result.x.round(1).tolist()
    [1.0, 1.0]
    """

    population: int | None = 30

    min_population: ClassVar[int] = 1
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
        """One generation, as a generator: `fitness = yield points`, as often as needed.

        `points` has shape (n, dim) and lies inside the box. `fitness` has shape (n,); lower is better, and it may be
        infinite but never NaN. When the budget runs out, the generation is ended at its `yield`.

        Parameters
        ----------
        s : Search
            The population and its surroundings. Leave `s.fitness` as the fitness of `s.x`.
        """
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
