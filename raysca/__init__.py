"""Experiments with sine cosine algorithms and their rivals. The names in `__all__` are the public interface."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from raysca.algorithms.contract import check_algorithm
    from raysca.api.ask_tell import AskTell
    from raysca.api.minimization import minimize
    from raysca.api.studies import run
    from raysca.core.algorithm import Algorithm
    from raysca.core.errors import InputError
    from raysca.core.problem import Problem
    from raysca.core.search import Search
    from raysca.core.variables import Choice, Integer, Permutation, Real, Stepped
    from raysca.problems.catalogue import problem
    from raysca.store.study import Study, load

__all__ = [
    "Algorithm",
    "AskTell",
    "Choice",
    "InputError",
    "Integer",
    "Permutation",
    "Problem",
    "Real",
    "Search",
    "Stepped",
    "Study",
    "check_algorithm",
    "load",
    "minimize",
    "problem",
    "run",
]

# Imported at first use, so that a command or a worker loads only what it needs.
_MODULES = {
    "algorithms.contract": ["check_algorithm"],
    "core.algorithm": ["Algorithm"],
    "core.errors": ["InputError"],
    "core.problem": ["Problem"],
    "core.search": ["Search"],
    "core.variables": ["Choice", "Integer", "Permutation", "Real", "Stepped"],
    "api.ask_tell": ["AskTell"],
    "api.minimization": ["minimize"],
    "api.studies": ["run"],
    "problems.catalogue": ["problem"],
    "store.study": ["Study", "load"],
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"raysca.{module}"), name)
    raise AttributeError(f"module 'raysca' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
