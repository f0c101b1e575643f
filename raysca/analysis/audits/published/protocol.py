"""Whether a cell was run as a paper ran it. The paper's experiment file is the one statement of its protocol."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import yaml

from raysca.analysis.audits.published.papers import Paper, PublishedCell, rows_by_cell
from raysca.core.budget import Budget
from raysca.files.code_version import CodeVersion
from raysca.files.shipped import shipped
from raysca.store.identity import RunIdentity, constraints_in_force, identity_of, with_defaults
from raysca.store.manifest import CellInfo

Settings = Mapping[str, Any]  # of an experiment file

_CONSTRAINT_SETTINGS = {
    "constraints.policy": "constraint policy",
    "constraints.coefficient": "penalty coefficient",
    "constraints.tolerance": "constraint tolerance",
}


def rows_for(cell: CellInfo) -> list[PublishedCell]:
    """The published rows of a cell's algorithm and problem. A user's file named like an algorithm has none."""
    return [] if cell.users_algorithm else rows_by_cell().get((cell.method, cell.problem, cell.dim), [])


def differences(row: PublishedCell, cell: CellInfo) -> Iterator[tuple[str, str]]:
    """Each setting that departs from the paper's, and how."""
    own = identity_of(cell)
    found = own.differences(_as_published(row, own))
    if cell.problem_code is None:  # a Problem object in format 1, known by its name alone
        del found["problem_code"]
    if "constraints.policy" in found:
        found.pop("constraints.coefficient", None)
    for name, (used, wanted) in found.items():
        if name in ("code", "problem_code"):
            yield name.replace("_", " "), "edited instead of as released"
        elif name == "stop":
            yield "stopping", "by a rule instead of at the budget"
        elif name == "islands":
            yield name, f"{used['count']} instead of none"
        else:
            label = _CONSTRAINT_SETTINGS.get(name, name.replace("parameters", row.algorithm, 1))
            yield label, f"{_written(name, used)} instead of {_written(name, wanted)}"


def _as_published(row: PublishedCell, own: RunIdentity) -> RunIdentity:
    """The identity of the paper's runs. What the paper leaves open, such as the seed, is as in `own`."""
    part = _part(row.paper, row.part)
    parameters = with_defaults(row.algorithm, dict(_printed_parameters(row.paper, row.part, row.algorithm)))
    parameters.pop("population", None)
    constraints = None
    if own.constraints is not None:
        coefficient = row.paper.penalty_coefficient or own.constraints["coefficient"]
        constraints = constraints_in_force(part.get("constraints", {}) | {"coefficient": coefficient})
    return replace(
        own,
        code=CodeVersion(revisions=own.code.revisions),
        problem_code=CodeVersion(revisions=own.problem_code.revisions),
        parameters=parameters,
        population=_population(row),
        budget=Budget.parse(part.get("budget"), part.get("iterations"), row.dim),
        stop=None,
        islands=None,
        constraints=constraints,
    )


def _population(row: PublishedCell) -> int:
    printed = _printed_parameters(row.paper, row.part, row.algorithm)
    stated = printed.get("population", _part(row.paper, row.part).get("population"))
    if stated:
        return stated
    from raysca.algorithms.registry import builtin  # imports Numba

    return builtin(row.algorithm)().population_size(row.dim)


def _written(name: str, value: Any) -> str:
    if isinstance(value, Budget):
        return f"{value.evaluations:,} evaluations" if value.evaluations else f"{value.iterations:,} iterations"
    if name == "population":
        return f"{value:,}"
    return f"{value:g}" if name in _CONSTRAINT_SETTINGS and isinstance(value, float) else str(value)


@functools.cache
def _experiment(paper: Paper) -> Settings:
    return yaml.safe_load((shipped("conf") / "experiment" / f"{paper.key}.yaml").read_bytes())


def _part(paper: Paper, name: str) -> Settings:
    return {**_experiment(paper), **_experiment(paper)["parts"][name]}


def _printed_parameters(paper: Paper, part: str, algorithm: str) -> Settings:
    entries = _part(paper, part)["algorithms"]
    return next((entry[algorithm] for entry in entries if isinstance(entry, dict) and algorithm in entry), {})
