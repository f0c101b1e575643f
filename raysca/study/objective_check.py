"""Tries users' objectives before a study starts. In a process of its own, since they may hang or crash."""

import contextlib
import functools
import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from raysca.core.errors import InputError
from raysca.core.problem import evaluate_design_values
from raysca.files.opened import on_overwriting
from raysca.problems.source import ProblemSource

_LONGEST_WAIT_SECONDS = 10.0


@dataclass
class Trial:
    """What one call of an objective showed. Any other failure is left for the runs to report."""

    seconds: float | None = None  # per evaluation
    wrong_result: str = ""
    written_file: str = ""  # of a fixed name, which another worker would write too


def check_objectives(sources: dict[ProblemSource, bytes], timeout: float | None) -> dict[ProblemSource, Trial]:
    """`sources` has the pickle of each."""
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
        trials = [Trial() for _ in sources]
        for number, name, value in map(json.loads, answers.read_text().splitlines()):
            setattr(trials[number], name, value)
    return dict(zip(sources, trials, strict=True))


def _try(source: ProblemSource, note: Callable[[str, object], None]) -> None:
    """Each finding is noted at once, since the process may be ended before the objective returns."""
    try:
        problem = source.load()
        # A count that is not the dimension shows a sum over the wrong axis.
        count = (7 if problem.dim != 7 else 6) if problem.vectorized else 1
        space = problem.space
        x = space.decode(np.random.default_rng(0).uniform(space.search_lower, space.search_upper, (count, space.dim)))
        began = time.perf_counter()
        with on_overwriting(functools.partial(_note_if_shared, note)):
            evaluate_design_values(problem.measure, x)
        note("seconds", (time.perf_counter() - began) / count)
    except InputError as error:
        note("wrong_result", str(error))
    except Exception:
        pass


def _note_if_shared(note: Callable[[str, object], None], path: Path) -> None:
    is_own = path.is_relative_to(tempfile.gettempdir()) or str(os.getpid()) in str(path)
    if not is_own:
        note("written_file", str(path))


def _main(request: Path, answers: Path) -> None:
    tempfile.tempdir = tempfile.mkdtemp(dir=request.parent)  # so that no folder of an evaluation stays behind
    with answers.open("w") as file:

        def note(number: int, name: str, value: object) -> None:
            print(json.dumps([number, name, value]), file=file, flush=True)

        for number, pickled in enumerate(pickle.loads(request.read_bytes())):
            _try(pickle.loads(pickled), functools.partial(note, number))


if __name__ == "__main__":
    _main(Path(sys.argv[1]), Path(sys.argv[2]))
