"""What "the same runs" means: to the store, to a report of several studies, and to a paper's protocol.

A run is decided by its identity and its number. Labels, paths, the number of runs and all settings of how the work is
spread are no part of it, and neither is a setting that has no effect on this problem.
"""

from dataclasses import asdict, dataclass, fields
from typing import Any

from raysca.core.budget import Budget
from raysca.files.code_version import CodeVersion
from raysca.files.digest import digest
from raysca.files.release import release
from raysca.store.manifest import CellInfo

_GROUPS = ("parameters", "constraints")  # compared key by key


@dataclass(frozen=True)
class RunIdentity:
    method: str  # empty for a user's algorithm, which is known by its code
    code: CodeVersion
    parameters: dict[str, Any]
    population: int
    budget: Budget
    stop: dict[str, Any] | None
    on_error: dict[str, Any] | None
    islands: dict[str, Any] | None
    constraints: dict[str, Any] | None
    problem: str  # the name decides the runs' seeds
    dim: int
    problem_code: CodeVersion
    seed: int

    def digest(self) -> str:
        return digest(asdict(self))

    def differences(self, other: "RunIdentity") -> dict[str, tuple[Any, Any]]:
        """This value and the other, by names such as `budget` and `parameters.a`."""
        found = {}
        for name in (field.name for field in fields(self)):
            own, theirs = getattr(self, name), getattr(other, name)
            if name not in _GROUPS:
                found[name] = own, theirs
            elif own is not None and theirs is not None:  # constraint settings are nothing to a problem without any
                found |= {f"{name}.{key}": (own.get(key), theirs.get(key)) for key in own | theirs}
        return {name: (own, theirs) for name, (own, theirs) in found.items() if own != theirs}


def identity_of(cell: CellInfo) -> RunIdentity:
    # Code that format 1 did not record is known to be the same only where the whole fingerprint is.
    unrecorded = CodeVersion.of_data(cell.fingerprint)
    parameters = with_defaults(cell.method, cell.parameters) if not cell.users_algorithm else _flat(cell)
    # A user's algorithm may make other use of the setting than to size its first population.
    if not cell.users_algorithm or parameters.get("population") in (None, cell.population):
        parameters.pop("population", None)
    return RunIdentity(
        method="" if cell.users_algorithm else cell.method,
        code=cell.code or unrecorded,
        parameters=parameters,
        population=cell.population,
        budget=Budget(cell.budget, cell.iterations),
        stop=cell.stop,
        on_error=cell.on_error,
        islands=cell.islands,
        constraints=None if cell.constraints is None else constraints_in_force(cell.constraints),
        problem=cell.problem,
        dim=cell.dim,
        problem_code=cell.problem_code or unrecorded,
        seed=cell.seed,
    )


def with_defaults(method: str, parameters: dict[str, Any]) -> dict[str, Any]:
    """Of a built-in algorithm. Runs from before it had a parameter are those of that parameter's default."""
    if "+" not in method:
        return release()["defaults"].get(method, {}) | parameters
    flat: dict[str, Any] = {}
    for name in method.split("+"):
        flat |= {f"{name}.{key}": value for key, value in with_defaults(name, parameters.get(name, {})).items()}
    return flat


def constraints_in_force(settings: dict[str, Any]) -> dict[str, Any]:
    from raysca.core.policy import Policy  # imports Numba

    policy = Policy(**settings)
    return {"policy": policy.policy, "tolerance": policy.tolerance, "coefficient": policy.penalty_coefficient}


def _flat(cell: CellInfo) -> dict[str, Any]:
    """Several algorithms that share the islands of a run have their parameters under their names."""
    names = cell.method.split("+")
    if len(names) == 1 or cell.parameters.keys() != set(names):
        return dict(cell.parameters)
    return {f"{name}.{key}": value for name, own in cell.parameters.items() for key, value in own.items()}
