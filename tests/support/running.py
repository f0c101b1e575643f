"""Running studies as users do: from Python, and as a command in a process of its own."""

import contextlib
import os
import signal
import subprocess
import sys
import textwrap
import time

import psutil

import raysca
from raysca.study.driver import run_study
from raysca.study.folder import with_locations
from raysca.study.plan import make_plan
from raysca.study.progress import Progress
from raysca.study.settings import settings_from

SMALL = {"algorithms": ["sca", "mtv_sca"], "problems": ["cec2017/f5"], "budget": 1500, "runs": 3}
BARE = {"tracking": {"enabled": False}, "report": False}
BARE_WORDS = ["tracking.enabled=false", "report=false"]
PATIENCE = 180  # seconds after which a test gives up on another process


def study(out, executor=None, **settings):
    """On the executor's Ray if there is one, else in this process."""
    values = SMALL | BARE | {"out": out, "workers": 2 if executor else 0} | settings
    return run_study(make_plan(with_locations(settings_from(values))), executor, Progress())


def content(folder):
    """All that is stored of a study's runs but their duration and processor."""
    loaded = raysca.load(folder)
    tables = (loaded.runs.drop_columns(["seconds", "processor"]), loaded.convergence, loaded.islands, loaded.shares)
    assert loaded.runs.num_rows
    return [table.to_pydict() for table in tables]


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text))
    return path


def command(*words, cwd, **options):
    arguments = [sys.executable, "-m", "raysca", *map(str, words)]
    return subprocess.run(arguments, cwd=cwd, capture_output=True, text=True, timeout=PATIENCE, check=False, **options)


@contextlib.contextmanager
def started(*words, cwd, prefix=(), **options):
    """The command in a process group of its own, as in a terminal. Its output goes to `cwd`/output.txt."""
    with (cwd / "output.txt").open("w") as output:
        process = subprocess.Popen(
            [*prefix, sys.executable, "-m", "raysca", *map(str, words)],
            cwd=cwd,
            stdout=output,
            stderr=output,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
            **options,
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(30)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_for(condition, what=""):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting {what}"
        time.sleep(0.05)
    return found


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def stored(out):
    return sorted(out.glob("store/*/*.json.gz"))


# Counts its evaluations in calls.txt, and obeys files beside it: each is a fault that strikes at one evaluation.
FAULTY = """
    import ctypes, os, signal, time
    from pathlib import Path

    HERE = Path({here!r})
    bounds = [(-5, 5)] * 3
    optimum = 0

    def objective(x):
        with (HERE / "calls.txt").open("a") as calls:
            calls.write(".")
            count = calls.tell()
        for order in HERE.glob("*.fault"):
            kind, after, *once = order.stem.split("-")
            if count >= int(after):
                try:
                    if once:
                        order.unlink()
                except FileNotFoundError:
                    continue
                strike(kind)
        return float(((x - 1) ** 2).sum())

    def strike(kind):
        if kind == "nap":
            return time.sleep(1.1)
        (HERE / "struck.txt").write_text(str(os.getpid()))
        if kind == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        if kind == "segfault":
            ctypes.string_at(0)
        if kind == "raise":
            raise KeyError("no licence")
        if kind == "deaf":  # like compiled code, which no Python signal handler interrupts
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
            signal.signal(signal.SIGALRM, signal.SIG_IGN)
        if kind == "wait":
            while any(HERE.glob("wait-*.fault")):
                time.sleep(0.05)
            return
        try:
            time.sleep(600)
        except Exception:
            time.sleep(600)
"""


class FaultyTask:
    """A task file whose content, and so whose results, stay the same whatever faults are ordered."""

    def __init__(self, folder):
        self.folder = folder
        self.path = write(folder / "faulty.py", FAULTY.format(here=str(folder)))

    def order(self, kind, after=2, once=False):
        """From evaluation `after` on. The first is the one that raysca makes to check the file."""
        self.heal()
        (self.folder / f"{kind}-{after}{'-once' * once}.fault").touch()

    def heal(self):
        for path in [*self.folder.glob("*.fault"), self.folder / "calls.txt", self.folder / "struck.txt"]:
            path.unlink(missing_ok=True)

    @property
    def calls(self):
        path = self.folder / "calls.txt"
        return path.stat().st_size if path.exists() else 0

    @property
    def struck(self):
        return (self.folder / "struck.txt").exists()
