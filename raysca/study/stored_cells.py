"""Finds, for each cell of a plan, the folder of the store that holds its runs."""

import contextlib
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from raysca.core.errors import InputError
from raysca.core.policy import Policy
from raysca.files.code_version import CodeVersion
from raysca.store import format1
from raysca.store.identity import identity_of
from raysca.store.manifest import CellInfo, Manifest
from raysca.store.run_files import RunFiles, descriptions
from raysca.study.plan import Plan, PlannedCell

_UNVERIFIED = "unverified"


def matched_with_store(plan: Plan, folder: Path) -> Plan:
    """The plan with the fingerprints under which its runs are stored, and with the predecessors of edited code."""
    stored: dict[tuple[str, int], list[dict[str, Any]]] = defaultdict(list)
    policies = [plan.settings.constraints, Policy()]
    for description in descriptions(folder):
        stored[description.get("problem", ""), description.get("dim", 0)].append(description)
    with contextlib.suppress(InputError):
        previous = Manifest.read(folder)
        policies.append(Policy(**previous.settings["constraints"]))
        for info in previous.cells:
            stored[info.problem, info.dim].append(asdict(info))

    infos, predecessors, with_other_on_error = [], {}, {}
    for cell, info in zip(plan.cells, plan.infos, strict=True):
        nearby = [each for each in stored[info.problem, info.dim] if _same_kind(each, info)]
        candidates = list(filter(None, (_as_cell(each, cell, info, policies) for each in nearby)))
        same = [each for each in candidates if not identity_of(each).differences(identity_of(info))]
        if same:
            info = replace(info, fingerprint=_fullest(same, folder).fingerprint)
        if earlier := [each for each in candidates if each not in same and _may_agree(each, cell, info, candidates)]:
            predecessors[info.fingerprint] = _fullest(earlier, folder)
        with_other_on_error[info.fingerprint] = [
            each for each in candidates if list(identity_of(each).differences(identity_of(info))) == ["on_error"]
        ]
        infos.append(info)
    return replace(plan, infos=infos, predecessors=predecessors, with_other_on_error=with_other_on_error)


def _same_kind(description: dict[str, Any], info: CellInfo) -> bool:
    """A quick first sieve. A user's algorithm may have been stored under another file name."""
    return description.get("method") == info.method or (info.users_algorithm and "users_algorithm" in description)


def _fullest(infos: list[CellInfo], folder: Path) -> CellInfo:
    if len({info.fingerprint for info in infos}) == 1:
        return infos[0]
    return max(infos, key=lambda info: len(RunFiles(folder, info).finished()))


def _as_cell(description: dict[str, Any], cell: PlannedCell, info: CellInfo, policies: list[Policy]) -> CellInfo | None:
    with contextlib.suppress(KeyError, TypeError, AttributeError):  # a damaged description matches nothing
        if description.get("code") and description.get("problem_code"):
            return CellInfo.from_json(description)
        return _from_format1(description, cell, info, policies)
    return None


def _from_format1(
    description: dict[str, Any], cell: PlannedCell, info: CellInfo, policies: list[Policy]
) -> CellInfo | None:
    """Format 1 did not record what its fingerprint stands for, so try whether this cell's settings give it."""
    source, algorithm = cell.source, cell.algorithm
    users_problem = source.users_code or source.path is not None
    problem_digest = source.digest if users_problem else format1.built_in_digest(source.name)
    guess = replace(info, **{key: description[key] for key in ("fingerprint", "parameters", "population")})
    guess = replace(guess, stop=None, on_error=None)
    if info.constraints is not None:
        policies = [cell.policy]
    for policy in policies:
        settings = asdict(guess) | {"constraints": asdict(policy)}
        if format1.fingerprint(settings, algorithm.format1_codes, problem_digest) == guess.fingerprint:
            code = _code_in_format1(algorithm.version, bool(algorithm.users_code), algorithm.reaches_outside)
            problem_code = _code_in_format1(source.version, users_problem, source.reaches_outside)
            return replace(guess, code=code, problem_code=problem_code)
    return None


def _code_in_format1(current: CodeVersion, users: bool, reaches_outside: bool) -> CodeVersion:
    if not users:
        return CodeVersion()
    if current.edited:
        return CodeVersion.of_data(_UNVERIFIED)
    # Its fingerprint says nothing of helpers in other folders, which may have changed since.
    return CodeVersion(_UNVERIFIED if reaches_outside else current.digest, current.shape)


def _may_agree(stored: CellInfo, cell: PlannedCell, info: CellInfo, candidates: list[CellInfo]) -> bool:
    """Whether the code has changed since `stored` only by new names, or by parameters that are at their defaults."""
    old, new = identity_of(stored), identity_of(info)
    changed = {name.partition(".")[0] for name in old.differences(new)}
    if changed - {"code", "parameters", "problem_code"} or not old.problem_code.has_shape_of(new.problem_code):
        return False
    if old.code.has_shape_of(new.code):
        return list(old.parameters.values()) == list(new.parameters.values())

    added = new.parameters.keys() - old.parameters.keys()
    if not added or not added <= cell.algorithm.at_default or stored.method != info.method:
        return False
    if old.code.revisions != new.code.revisions or any(new.parameters.get(k) != v for k, v in old.parameters.items()):
        return False
    # Where another version had these parameters already, more has changed than their arrival.
    others = [identity_of(each) for each in candidates if each.method == info.method]
    return not any(
        each.parameters.keys() == new.parameters.keys() and not each.code.has_shape_of(new.code) for each in others
    )
