"""A stored run from its start again, for figures that need more than the store keeps."""

from raysca.core.errors import InputError, unknown
from raysca.core.problem import Problem
from raysca.core.run import BaseRun
from raysca.files.paths import found_beside
from raysca.store.study import Study, manifest_of
from raysca.study.plan import make_plan
from raysca.study.settings import settings_from
from raysca.study.stored_cells import matched_with_store


def replay(study: Study, algorithm: str, problem: str, dim: int, run: int) -> tuple[BaseRun, Problem]:
    manifest = manifest_of(study)
    stored = {f"{cell.algorithm} on {cell.problem}, D = {cell.dim}": cell for cell in manifest.cells}
    wanted = f"{algorithm} on {problem}, D = {dim}"
    if wanted not in stored:
        raise unknown("cell", wanted, stored)
    if not 1 <= run <= stored[wanted].runs:
        raise InputError(f"{wanted} has the runs 1 to {stored[wanted].runs}, not {run}.")
    files = {key: found_beside(manifest.settings[key], study.folder) for key in ("algorithms", "problems")}
    plan = matched_with_store(make_plan(settings_from(manifest.settings | files)), study.folder)
    for cell, info in zip(plan.cells, plan.infos, strict=True):
        if info.fingerprint == stored[wanted].fingerprint:
            return cell.start_run(run), cell.source.load()
    raise InputError(f"{wanted} cannot be repeated: its task file, its algorithm or raysca has changed since.")
