"""What a new command owes to the results that the previous one left in the folder."""

import logging
from collections.abc import Collection
from pathlib import Path

from raysca.core.errors import InputError
from raysca.core.wording import counted
from raysca.report.output import has_output, remove_output
from raysca.store.manifest import MANIFEST, Manifest, NewerFormatError
from raysca.store.restoring import restore_run_files
from raysca.store.run_files import STORE, RunFiles
from raysca.store.study import Study
from raysca.store.tables import table_path
from raysca.study.plan import Plan

log = logging.getLogger(__name__)


def previous_manifest(folder: Path) -> Manifest | None:
    try:
        previous = Manifest.read(folder)
    except NewerFormatError:
        raise
    except InputError:
        previous = None
    has_store = (folder / STORE).exists()
    if not has_store and table_path(folder, "runs").exists() and not (previous and previous.tables):
        raise InputError(
            f"{folder} has tables without run files or a complete {MANIFEST}, and they would be overwritten. "
            "Choose another out."
        )
    if has_store and not previous:
        log.warning("%s is missing or damaged; writing it again.", folder / MANIFEST)
    return previous


def secure_tables(previous: Manifest, plan: Plan, folder: Path) -> None:
    """The tables are about to be written anew, so runs that only they hold go into the store first."""
    planned = {info.fingerprint for info in plan.infos} if (folder / STORE).exists() else set()
    # A planned cell whose folder was deleted is computed again, as the user meant.
    cells = {cell.fingerprint: cell for cell in previous.cells if cell.fingerprint not in planned}
    absent = [cell for cell in cells.values() if not RunFiles(folder, cell).folder.exists()]
    if not absent or not previous.tables or not table_path(folder, "runs").exists():
        return
    if restored := restore_run_files(Study(folder, previous), absent):
        log.warning("Restored %s from the tables of %s to its %s/.", counted(restored, "run"), folder, STORE)


def warn_of_displaced_runs(previous: Manifest, plan: Plan, folder: Path, carried_over: Collection[str]) -> None:
    planned = {info.fingerprint for info in plan.infos} | set(carried_over)
    displaced = 0
    for fingerprint, cell in {cell.fingerprint: cell for cell in previous.cells}.items():
        still_shown = plan.settings.runs if fingerprint in planned else 0
        if still_shown < cell.runs:
            displaced += sum(still_shown < run <= cell.runs for run in RunFiles(folder, cell).finished())
    if displaced:
        log.warning(
            "The tables will no longer show %s of the previous command in this folder. "
            "They stay stored for when you repeat it; out=DIR keeps studies apart.",
            counted(displaced, "run"),
        )


def retire_outdated_output(folder: Path, new_report: bool) -> None:
    """Call it when the tables have changed."""
    if not new_report and remove_output(folder, "report"):
        log.warning("The report in %s was of earlier results and is removed. `raysca report` writes a new one.", folder)
    for export in sorted(path for path in folder.glob("exports/*") if has_output(path, "export")):
        log.warning("%s is of earlier results. `raysca report --export %s` writes it anew.", export, export.name)
