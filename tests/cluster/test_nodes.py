"""Two real Ray nodes and real jobs, with token authentication on. Run these with scripts/test-cluster."""

import contextlib
import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest
from support.mlflow_server import mlflow_server
from support.running import BARE_WORDS, PATIENCE, command, content, started, stored, study, wait_for, write

pytestmark = pytest.mark.cluster

HEAD, DASHBOARD = "127.0.0.2:6379", "http://127.0.0.1:8265"
BIN = Path(sys.executable).parent
SUBMIT = Path(__file__).parents[2] / "scripts" / "submit"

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
            while (SIGNALS / "hold").exists():
                time.sleep(0.05)
        return bowl(x)
"""
SETTINGS = {"algorithms": "sca", "budget": 300, "runs": 4}
WORDS = [*(f"{key}={value}" for key, value in SETTINGS.items()), "problems=task.py"]


def listens(host, port):
    with contextlib.suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False


def kill_tree(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        for member in [*psutil.Process(process.pid).children(recursive=True), psutil.Process(process.pid)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.send_signal(signal.SIGKILL)
    process.wait()


@contextlib.contextmanager
def node(name, *options, hidden=None):
    """`hidden` is a folder that this node cannot see."""
    words = [BIN / "ray", "start", "--block", "--object-store-memory=100000000", *options]
    if hidden:
        words = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', hidden, *words]
    environment = os.environ | {"TEST_NODE": name, "OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(words, env=environment, cwd="/", stdout=log, stderr=log)
        try:
            yield process
        finally:
            kill_tree(process)


def worker(number, hidden=None):
    ports = [f"--min-worker-port={number}1000", f"--max-worker-port={number}1999", "--dashboard-agent-listen-port=0"]
    options = [f"--address={HEAD}", f"--node-ip-address=127.0.0.{number + 1}", "--num-cpus=1", *ports]
    return node(f"worker{number}", *options, hidden=hidden)


@pytest.fixture(scope="module", autouse=True)
def head():
    """A head without CPUs, so that all work is done elsewhere."""
    assert [name for name, state in psutil.net_if_stats().items() if state.isup] == ["lo"], "use scripts/test-cluster"
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory(prefix="ray", dir="/tmp") as home:
        settings = {"HOME": home, "RAY_TMPDIR": home, "RAY_AUTH_TOKEN": secrets.token_hex(32)}
        settings |= {"PATH": f"{BIN}:{os.environ['PATH']}", "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9"}
        for name, value in settings.items():
            patch.setenv(name, value)
        options = ["--head", "--node-ip-address=127.0.0.2", "--num-cpus=0", "--disable-usage-stats"]
        with node("head", *options):
            wait_for(lambda: listens("127.0.0.1", 8265) and listens("127.0.0.2", 52365), "for the head")
            yield


@pytest.fixture
def project(tmp_path):
    (tmp_path / "signals").mkdir()
    write(tmp_path / "project" / "shape.py", "def bowl(x):\n    return ((x - 1) ** 2).sum()\n")
    task = write(tmp_path / "project" / "task.py", TASK.format(signals=str(tmp_path / "signals")))
    study(tmp_path / "expected", problems=task, **SETTINGS)
    return task.parent


def test_a_cluster_without_cpus_says_so(project):
    done = command(*WORDS, *BARE_WORDS, f"ray.address={HEAD}", "ray.wait=1", cwd=project)
    assert done.returncode == 1
    assert "No CPU is free among the cluster's 0" in done.stderr
    assert "No CPU became available" in done.stderr


def test_a_wrong_address_or_token(project):
    done = command(*WORDS, *BARE_WORDS, "ray.address=127.0.0.2:1", cwd=project)
    assert (done.returncode, "No Ray cluster answers at 127.0.0.2:1" in done.stderr) == (1, True)
    done = command(
        *WORDS, *BARE_WORDS, f"ray.address={HEAD}", cwd=project, env=os.environ | {"RAY_AUTH_TOKEN": "0" * 64}
    )
    assert (done.returncode, "token" in done.stderr, "Traceback" in done.stderr) == (1, True, False)


# The user's own Ray would ask for cloud metadata from its API server.
SESSIONS = """
import os, sys, ray
from pathlib import Path
from raysca.cluster.session import session

def token():
    return ray._raylet.AuthenticationTokenLoader.instance().get_raw_token()

head, heads_token = sys.argv[1:]
token_file = Path.home() / ".ray" / "auth_token"
with session(None):
    assert not token_file.parent.exists()
token_file.parent.mkdir()
token_file.write_text(heads_token)
with session(head):
    assert "127.0.0.2" in [node["NodeManagerAddress"] for node in ray.nodes()]
token_file.write_text("1" * 64)
with session(None):
    assert token() == "1" * 64
token_file.unlink()
ray._private.node.Node.start_api_server = lambda *arguments, **keywords: None
ray.init("local", num_cpus=1, include_dashboard=False, object_store_memory=10**8, _node_ip_address="127.0.0.9")
assert ray.get(ray.remote(token).remote()) == token_file.read_text().strip()
"""


def test_one_process_uses_private_rays_a_cluster_and_its_own_ray_in_turn(tmp_path):
    environment = os.environ | {"HOME": str(tmp_path)}
    words = [sys.executable, "-c", SESSIONS, HEAD, environment.pop("RAY_AUTH_TOKEN")]
    subprocess.run(words, env=environment, timeout=PATIENCE, check=True)


def test_nodes_that_join_and_are_killed_and_share_no_files(project, tmp_path):
    signals = tmp_path / "signals"
    (signals / "hold").touch()
    with contextlib.ExitStack() as stack:
        first = stack.enter_context(worker(2, hidden=project))
        driver = stack.enter_context(started(*WORDS, *BARE_WORDS, f"ray.address={HEAD}", "out=out", cwd=project))
        wait_for((signals / "worker2").exists, "for work on the first node")
        stack.enter_context(worker(3, hidden=project))
        wait_for((signals / "worker3").exists, "for the pool to grow")
        kill_tree(first)
        assert not stored(project / "out")
        (signals / "hold").unlink()
        assert driver.wait(PATIENCE) == 0
    assert "A node has left the cluster" in (project / "output.txt").read_text()
    assert content(project / "out") == content(tmp_path / "expected")


def test_jobs_leave_their_results_where_the_user_can_get_them(project, tmp_path):
    def submit(*words):
        arguments = [SUBMIT, DASHBOARD, *WORDS, "report=false", *words]
        return subprocess.run(arguments, cwd=project, capture_output=True, text=True, timeout=PATIENCE, check=False)

    with worker(4), mlflow_server(tmp_path / "server") as port:
        refused = submit()
        assert refused.returncode != 0
        assert "would be lost with Ray's temporary copy" in refused.stdout

        shared = submit(f"out={tmp_path / 'shared folder'}")
        assert shared.returncode == 0, shared.stdout
        assert content(tmp_path / "shared folder") == content(tmp_path / "expected")
        assert (tmp_path / "shared folder" / "mlflow.db").exists()

        served = submit(f"tracking.uri=http://127.0.0.1:{port}")
        assert served.returncode == 0, served.stdout
        (fetch,) = (line.removeprefix("Fetch    ") for line in served.stdout.splitlines() if line.startswith("Fetch"))
        subprocess.run(fetch, shell=True, cwd=tmp_path, check=True, capture_output=True)
        assert content(tmp_path / "study") == content(tmp_path / "expected")
