"""One study from start to end: the store, the computation, tracking and the report."""

import contextlib
import errno
import logging
import shlex
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from raysca.cluster.executor import Executor
from raysca.core.errors import EnvironmentTrouble, InputError
from raysca.files.atomic import write_atomically
from raysca.store.manifest import Manifest
from raysca.store.run_files import RunFiles
from raysca.store.study import Study
from raysca.store.tables import write_tables
from raysca.study.computation import Computation, Failure
from raysca.study.designs import best_designs
from raysca.study.environment import environment
from raysca.study.folder import CONFIG, FAILURES, claimed
from raysca.study.plan import Plan, problem_info
from raysca.study.progress import Progress, Tally
from raysca.tracking.address import Links, without_password
from raysca.tracking.follower import Follower

log = logging.getLogger(__name__)


@dataclass
class Ending:
    study: Study
    tally: Tally
    failures: list[Failure] = field(default_factory=list)
    links: Links | None = None  # where tracking succeeded
    set_aside: int = 0  # finished runs in cells of the folder's previous command that this one lacks


def run_study(plan: Plan, executor: Executor, progress: Progress, command: str | None = None) -> Ending:
    """`plan.settings` must have been `placed`. After any exception, the finished runs are in the store."""
    settings = plan.settings
    folder = Path(settings.out or "")
    try:
        with claimed(folder) as study_id, contextlib.ExitStack() as stack:
            computation = Computation(plan, folder, progress)
            computation.check()
            set_aside = _runs_set_aside(plan, folder)
            manifest = _describe(plan, folder, study_id, command)
            uri = settings.tracking.uri if settings.tracking.enabled else None
            follower = stack.enter_context(contextlib.closing(Follower(folder, uri)))
            for fingerprint in dict.fromkeys(cell.fingerprint for cell in plan.cells):
                if not computation.unfinished[fingerprint]:
                    follower.cell_finished(fingerprint)
            try:
                computation.run(executor, follower.cell_finished)
            except (KeyboardInterrupt, EnvironmentTrouble):
                _tabulate(plan, folder, manifest, computation.failures, progress)
                raise
            _tabulate(plan, folder, manifest, computation.failures, progress)
            study = Study(folder, manifest)
            if settings.report and computation.tally.stored + computation.tally.finished:
                _report(study, settings.baseline, progress)
            if settings.tracking.enabled:
                progress.status("Logging to MLflow")
            return Ending(study, computation.tally, computation.failures, follower.finish(), set_aside)
    except OSError as error:
        if not error.errno:
            raise
        remedy = "Free some space and repeat" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "Repeat"
        trouble = f"Cannot write {error.filename or folder}: {error.strerror}."
        raise EnvironmentTrouble(f"{trouble} {remedy} the command; finished runs are kept.") from error


def _runs_set_aside(plan: Plan, folder: Path) -> int:
    try:
        previous = {cell.fingerprint: cell for cell in Manifest.read(folder).cells}
    except InputError:
        return 0
    dropped = previous.keys() - {cell.fingerprint for cell in plan.cells}
    return sum(RunFiles(folder, previous[fingerprint]).count_finished() for fingerprint in dropped)


def _describe(plan: Plan, folder: Path, study_id: str, command: str | None) -> Manifest:
    settings = plan.written_settings()
    if uri := settings["tracking"]["uri"]:
        settings["tracking"]["uri"] = without_password(uri)
    manifest = Manifest(
        id=study_id,
        name=plan.settings.name,
        command=command or shlex.join(["python", "-m", "raysca", f"+experiment={folder / CONFIG}"]),
        settings=settings,
        environment=environment(),
        problems=[problem_info(source) for source in plan.sources],
        cells=plan.infos,
    )
    manifest.write(folder)
    write_atomically(folder / CONFIG, yaml.safe_dump(settings, sort_keys=False, allow_unicode=True))
    write_atomically(folder / "environment.yaml", yaml.safe_dump(manifest.environment, sort_keys=False))
    return manifest


def _tabulate(plan: Plan, folder: Path, manifest: Manifest, failures: list[Failure], progress: Progress) -> None:
    progress.status("Writing the tables")
    manifest.tables = write_tables(folder, manifest)
    manifest.designs = best_designs(plan, folder)
    manifest.write(folder)
    (folder / FAILURES).unlink(missing_ok=True)
    if failures:
        blocks = [
            f"{f.cell.algorithm} on {f.cell.problem}, D = {f.cell.dim}, run {f.run}: {f.cause}\n{f.details}"
            for f in failures
        ]
        write_atomically(folder / FAILURES, "\n".join(blocks))


def _report(study: Study, baseline: str | None, progress: Progress) -> None:
    progress.status("Writing the report")
    from raysca.analysis.results import Results
    from raysca.report.build import write_report

    write_report(Results.from_studies([study]), study.folder, baseline)
