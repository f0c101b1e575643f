"""Tries users' objectives before a study starts. In a process of its own, since they may hang or crash."""

import contextlib
import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from raysca.core.errors import InputError
from raysca.problems.source import ProblemSource

_LONGEST_WAIT_SECONDS = 10.0


def check_objectives(sources: dict[ProblemSource, bytes], timeout: float | None) -> dict[ProblemSource, float]:
    """Seconds per evaluation, where they could be measured. Raises InputError for a result of the wrong shape.

    `sources` has the pickle of each. Any other failure is left for the runs to report.
    """
    if not sources:
        return {}
    with tempfile.TemporaryDirectory(prefix="raysca-") as folder:
        request, answers = Path(folder, "request"), Path(folder, "answers")
        request.write_bytes(pickle.dumps(list(sources.values())))
        answers.touch()
        quiet = subprocess.DEVNULL
        command = [sys.executable, "-P", "-m", __name__, str(request), str(answers)]
        child = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(min(_LONGEST_WAIT_SECONDS, (timeout or _LONGEST_WAIT_SECONDS) + 2))
        finally:
            if child.poll() is None:
                os.killpg(child.pid, signal.SIGKILL)  # with any simulator that the objective has started
                child.wait()
        found = dict(zip(sources, map(json.loads, answers.read_text().splitlines()), strict=False))
    for source, answer in found.items():
        if isinstance(answer, str):
            raise InputError(f"{source.bundle.path if source.bundle else source.name}: {answer}")
    return {source: answer for source, answer in found.items() if answer is not None}


def _try(source: ProblemSource) -> float | str | None:
    try:
        problem = source.load()
        # A count that is not the dimension shows a sum over the wrong axis.
        count = (7 if problem.dim != 7 else 6) if problem.vectorized else 1
        space = problem.space
        x = space.decode(np.random.default_rng(0).uniform(space.search_lower, space.search_upper, (count, space.dim)))
        began = time.perf_counter()
        problem.evaluate(x)
        return (time.perf_counter() - began) / count
    except InputError as error:
        return str(error)
    except Exception:
        return None


if __name__ == "__main__":
    with Path(sys.argv[2]).open("w") as answers_file:
        for requested in pickle.loads(Path(sys.argv[1]).read_bytes()):
            print(json.dumps(_try(pickle.loads(requested))), file=answers_file, flush=True)
