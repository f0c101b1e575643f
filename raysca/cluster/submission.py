"""Running a raysca command as a Ray job, through Ray's job API."""

import asyncio
import json
import os
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from raysca.cluster.ray_job import credentials_for_job
from raysca.cluster.variables import environment_variable, import_ray_quietly
from raysca.core.errors import InfrastructureError
from raysca.files.passwords import word_without_passwords

_NOT_UPLOADED = ["/results/", "/mlartifacts/", "/mlflow.db*", ".venv*/", ".git/"]


@dataclass(frozen=True)
class JobEnd:
    stopped: bool
    exit_code: int | None  # None if the command never ran to its end
    message: str


class Job:
    """Submitted as it is made, with the current folder as its working directory."""

    def __init__(self, address: str, words: list[str]) -> None:
        import_ray_quietly()
        from ray.job_submission import JobSubmissionClient

        entrypoint = shlex.join(["python", "-m", "raysca", *map(word_without_passwords, words)])
        runtime_env = {"working_dir": ".", "excludes": _NOT_UPLOADED, "env_vars": credentials_for_job(words)}
        try:
            headers = json.loads(os.environ.get("RAY_JOB_HEADERS") or "{}")  # as for `ray job submit`
            # Ray would let either of these overrule the address that the user has typed.
            with environment_variable("RAY_ADDRESS", None), environment_variable("RAY_API_SERVER_ADDRESS", None):
                self._client: Any = JobSubmissionClient(address, headers=headers)
            self.id: str = self._client.submit_job(entrypoint=entrypoint, runtime_env=runtime_env)
        except Exception as error:  # Ray raises plain Exceptions too
            raise InfrastructureError(f"Could not submit the job to {address}: {error}") from error

    def follow(self, show: Callable[[str], None]) -> JobEnd:
        """Pass the job's log to `show` until the job ends."""
        try:
            asyncio.run(self._tail(show))
            info = self._client.get_job_info(self.id)
        except BrokenPipeError:
            raise
        except Exception as error:
            raise InfrastructureError(f"Lost contact with job {self.id}, which may still run: {error}") from error
        if not info.status.is_terminal():
            raise InfrastructureError(f"Lost contact with job {self.id}, which still runs.")
        exit_code = 0 if info.status == "SUCCEEDED" else info.driver_exit_code or None
        return JobEnd(info.status == "STOPPED", exit_code, info.message or "")

    async def _tail(self, show: Callable[[str], None]) -> None:
        async for lines in self._client.tail_job_logs(self.id):
            show(lines)
