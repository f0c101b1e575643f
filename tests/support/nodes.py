"""Real Ray nodes, which probe outside addresses and so need the network of scripts/test-cluster."""

import contextlib
import os
import secrets
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest
from support.running import study, write

BIN = Path(sys.executable).parent

# Notes which node evaluates it, and holds back while told to. The module beside it must travel with it.
TASK = """
    import os, time
    from pathlib import Path
    from shape import bowl
    from threadpoolctl import threadpool_info

    SIGNALS = Path({signals!r})
    bounds = [(-5, 5)] * 3

    def objective(x):
        if node := os.environ.get("TEST_NODE"):
            if not (SIGNALS / node).exists():
                assert {{library["num_threads"] for library in threadpool_info()}} == {{1}}
            (SIGNALS / node).touch()
            while (SIGNALS / "hold").exists() and not (SIGNALS / f"release {{node}}").exists():
                time.sleep(0.05)
        return bowl(x)
"""
SETTINGS = {"algorithms": "sca", "budget": 300, "runs": 4}
WORDS = [*(f"{key}={value}" for key, value in SETTINGS.items()), "problems=task.py"]


def write_project(folder, signals):
    """Writes `folder`/project, and the results that it must give to `folder`/expected."""
    write(folder / "project" / "shape.py", "def bowl(x):\n    return ((x - 1) ** 2).sum()\n")
    task = write(folder / "project" / "task.py", TASK.format(signals=str(signals)))
    study(folder / "expected", problems=task, **SETTINGS)
    return task.parent


def require_isolation():
    assert [name for name, state in psutil.net_if_stats().items() if state.isup] == ["lo"], "use scripts/test-cluster"


@contextlib.contextmanager
def cluster_environment():
    """For nodes and drivers, with token authentication on. Yields their home, which also has Ray's files."""
    require_isolation()
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory(prefix="ray", dir="/tmp") as home:
        settings = {"HOME": home, "RAY_TMPDIR": home, "RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(32)}
        settings |= {"PATH": f"{BIN}:{os.environ['PATH']}", "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9"}
        for name, value in settings.items():
            patch.setenv(name, value)
        yield Path(home)


def kill_tree(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        for member in [*psutil.Process(process.pid).children(recursive=True), psutil.Process(process.pid)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.send_signal(signal.SIGKILL)
    process.wait()


def hiding(folder):
    """The start of a command that cannot see what is in this folder."""
    return ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', folder]


@contextlib.contextmanager
def node(name, *options, prefix=(), **variables):
    words = [*prefix, BIN / "ray", "start", "--block", "--object-store-memory=100000000", *options]
    environment = os.environ | {"TEST_NODE": name, "OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"} | variables
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(words, env=environment, cwd="/", stdout=log, stderr=log)
        try:
            yield process
        finally:
            kill_tree(process)
            log.seek(0)
            print(name, log.read().decode(errors="replace"))  # pytest shows it if the test fails
