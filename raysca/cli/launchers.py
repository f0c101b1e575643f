"""Studies as the jobs of a Hydra launcher, such as submitit or joblib.

A job gets its checked settings, and composes no file: those may have changed while it waited, and may hold passwords.
"""

import contextlib
import dataclasses
import functools
import io
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from hydra import compose, initialize
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.experimental.callback import Callback
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf

from raysca.cli.main import BAD_INPUT, FAILED, INTERRUPTED
from raysca.cli.overrides import quoted
from raysca.cluster.session import cluster_address
from raysca.core.errors import InfrastructureError, InputError
from raysca.files.passwords import message_without_passwords, without_password
from raysca.study.plan import Plan, make_plan
from raysca.study.settings import Settings

RunPlans = Callable[[Sequence[Plan]], int]
_NO_FILES_OF_HYDRA = ["hydra.output_subdir=null", "hydra/job_logging=none", "hydra/hydra_logging=none"]


@dataclasses.dataclass(frozen=True)
class _Job:
    settings: Settings  # without passwords, since submitit saves each job in a file
    uri_variable: str | None  # of the environment, which holds tracking.uri with its password


def is_wanted(hydra: DictConfig) -> bool:
    """Whether the studies go to a launcher. Refuses what Hydra would do around a job, and raysca does not."""
    if hydra.job.chdir or hydra.callbacks or not hydra.sweeper._target_.endswith(".BasicSweeper"):
        raise InputError("raysca does not support hydra.job.chdir, hydra.callbacks or sweeper plugins.")
    if hydra.launcher._target_.endswith(".BasicLauncher"):
        return False
    if hydra.mode != RunMode.MULTIRUN:
        print("Warning: Without --multirun, Hydra uses no launcher.", file=sys.stderr)
    return hydra.mode == RunMode.MULTIRUN


def launch(studies: list[Settings], hydra: DictConfig, run_plans: RunPlans) -> int:
    """Waits for all jobs, and returns the highest exit status."""
    launcher_config: Any = OmegaConf.to_container(hydra.launcher)
    folder = Path(hydra.sweep.dir).expanduser()
    at_once = _jobs_on_this_machine(launcher_config, len(studies))
    jobs = [_job(_with_share_of_cpus(settings, at_once)) for settings in studies]
    overrides = [*_NO_FILES_OF_HYDRA, f"hydra.sweep.dir={quoted(str(folder))}", "hydra.sweep.subdir=''"]
    logs = launcher_config.get("submitit_folder")
    print(f"Launching a job for each study{f', with its log in {logs}' if logs else ''}...", file=sys.stderr)
    HydraConfig.instance().cfg = None  # submitit would save it, with any password
    with initialize(None, job_name="raysca", version_base=None):
        config = compose(None, overrides, return_hydra_config=True)
        config.hydra.launcher = launcher_config
        no_callbacks: Any = Callback()
        context = HydraContext(GlobalHydra.instance().config_loader(), no_callbacks)
        try:
            task = functools.partial(_run_job, jobs, run_plans)
            launcher = Plugins.instance().instantiate_launcher(context, task, config)
            returns = launcher.launch([[f"+study={number}"] for number in range(len(jobs))], initial_job_idx=0)
        except Exception as error:  # each launcher has errors of its own
            cause = " ".join(str(error).strip().splitlines()[:2])
            raise InfrastructureError(f"The launcher failed: {cause} Finished runs are kept.") from error
    statuses = []
    for job, returned in zip(jobs, returns, strict=True):
        status, summary, problem = returned.return_value
        print(summary, end="", flush=True)
        if problem:
            print(f"Error in {job.settings.out}: {problem}", file=sys.stderr)
        statuses.append(status)
    if INTERRUPTED in statuses:
        raise KeyboardInterrupt
    return max(statuses)


def _jobs_on_this_machine(launcher: dict[str, Any], jobs: int) -> int:
    """How many run at once."""
    if launcher["_target_"].endswith(".JoblibLauncher"):
        limit = launcher["n_jobs"]
        return min(jobs, limit if limit > 0 else _cpus() + 1 + limit)
    return jobs if launcher["_target_"].endswith(".LocalLauncher") else 1


def _cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _with_share_of_cpus(settings: Settings, at_once: int) -> Settings:
    """Otherwise each job would start a Ray with an actor for every CPU."""
    if at_once <= 1 or settings.workers is not None or cluster_address(settings.ray.address):
        return settings
    share = max(_cpus() // at_once, 1)
    needs_ray = share > 1 or settings.evaluators or settings.timeout
    return dataclasses.replace(settings, workers=share if needs_ray else 0)


def _job(settings: Settings) -> _Job:
    uri, address = settings.tracking.uri, settings.ray.address
    tracking = dataclasses.replace(settings.tracking, uri=uri and without_password(uri))
    ray = dataclasses.replace(settings.ray, address=address and without_password(address))
    variable = None
    if uri and uri != tracking.uri and tracking.enabled:
        variable = "RAYSCA_TRACKING_URI"
        while os.environ.setdefault(variable, uri) != uri:  # a sweep may have several
            variable += "_"
    return _Job(dataclasses.replace(settings, tracking=tracking, ray=ray), variable)


def _run_job(jobs: list[_Job], run_plans: RunPlans, config: DictConfig) -> tuple[int, str, str]:
    """The exit status, the summary and any error. The launching command prints them."""
    job = jobs[config.study]
    os.environ["TTY_COMPATIBLE"] = "0"  # plain lines, since several progress bars cannot share a terminal
    settings, summary = job.settings, io.StringIO()
    try:
        if job.uri_variable:
            if job.uri_variable not in os.environ:
                raise InputError(f"The launcher did not pass on {job.uri_variable}, which holds the MLflow password.")
            settings.tracking.uri = os.environ[job.uri_variable]
        with contextlib.redirect_stdout(summary):
            return run_plans([make_plan(settings)]), summary.getvalue(), ""
    except KeyboardInterrupt:
        return INTERRUPTED, summary.getvalue(), ""
    except Exception as error:  # also submitit's, when the job's time is up
        if not isinstance(error, InputError | InfrastructureError):
            print(message_without_passwords(traceback.format_exc(), [settings.tracking.uri or ""]), file=sys.stderr)
        problem = message_without_passwords(str(error) or repr(error), [settings.tracking.uri or ""])
        return BAD_INPUT if isinstance(error, InputError) else FAILED, summary.getvalue(), problem
