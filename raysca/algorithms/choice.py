"""The algorithm that a user means: a name, a file, a class or an instance."""

from collections.abc import Mapping
from typing import Any

from raysca.algorithms import registry
from raysca.core.algorithm import Algorithm, configured, parameters_of
from raysca.core.errors import InputError, unknown
from raysca.files.bundle import Bundle
from raysca.files.discovery import discover
from raysca.files.object_digest import ObjectDigest
from raysca.files.paths import split_file


def find(name: Any) -> tuple[type[Algorithm], Bundle | None]:
    """The class, and the user's file that it is from."""
    if isinstance(name, Algorithm):
        return type(name), None
    if isinstance(name, type):
        if not issubclass(name, Algorithm):
            raise InputError(f"{name.__name__} must derive from raysca.Algorithm.")
        return name, None
    file = split_file(str(name), [".py"])
    if not file:
        return registry.builtin(str(name).strip().lower()), None
    path, chosen = file
    bundle = discover(path)
    kinds = {kind.__name__: kind for kind in registry.defined_in(bundle.module())}
    if not kinds:
        raise InputError(f"{path} defines no class that derives from raysca.Algorithm.")
    if chosen and chosen not in kinds:
        raise unknown(f"algorithm in {path}", chosen, kinds)
    if len(kinds) > 1 and not chosen:
        raise InputError(f"{path} defines {', '.join(kinds)}. Choose one, as in {path}:{next(iter(kinds))}")
    return kinds[chosen or next(iter(kinds))], bundle


def configure(name: Any, parameters: Mapping[str, Any]) -> Algorithm:
    if isinstance(name, Algorithm):
        return _reconfigured(name, parameters)
    return configured(find(name)[0], parameters)


def _reconfigured(given: Algorithm, parameters: Mapping[str, Any]) -> Algorithm:
    """A new instance, which keeps what the user has set on theirs besides the parameters."""
    own = parameters_of(given)
    plain = configured(type(given), own)
    algorithm = configured(type(given), own | dict(parameters))
    for name, value in vars(given).items():
        follows_from_parameters = (
            name in vars(plain) and ObjectDigest(value).text == ObjectDigest(vars(plain)[name]).text
        )
        if name not in own and not follows_from_parameters:
            setattr(algorithm, name, value)
    return algorithm
