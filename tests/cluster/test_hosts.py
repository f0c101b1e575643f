"""Three hosts, each a network namespace on one bridge with no route out. Run with scripts/test-cluster --hosts."""

import contextlib
import subprocess
import time
from pathlib import Path

import pytest
from support.nodes import BIN, WORDS, cluster_environment, hiding, kill_tree, node, write_project
from support.running import BARE_WORDS, PATIENCE, content, started, stored, wait_for

import raysca

pytestmark = pytest.mark.cluster

HEAD = "10.77.0.1:6379"
WITHOUT_AVX = {"NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX2 AVX512_SKX"}


def ip(words, prefix=()):
    subprocess.run([*prefix, "ip", *words.split()], check=True)


@contextlib.contextmanager
def host(number):
    """Yields the start of a command that runs there. Its link to the bridge is link<number>."""
    holder = subprocess.Popen(["unshare", "--net", "sleep", "infinity"])
    try:
        wait_for(lambda: Path(f"/proc/{holder.pid}/comm").read_text() == "sleep\n")
        there = ["nsenter", f"--net=/proc/{holder.pid}/ns/net"]
        ip(f"link add name link{number} type veth peer name eth0 netns {holder.pid}")
        ip(f"link set link{number} master bridge0 up")
        for words in (f"address add 10.77.0.{number}/24 dev eth0", "link set eth0 up", "link set lo up"):
            ip(words, there)
        yield there
    finally:
        kill_tree(holder)


@pytest.fixture(scope="module")
def drivers_files(tmp_path_factory):
    return tmp_path_factory.mktemp("driver")


@pytest.fixture(scope="module")
def on_head(drivers_files):
    """The head has no CPUs. The other two see neither the driver's files, nor its home, nor the head's Ray folder."""
    with cluster_environment() as home, contextlib.ExitStack() as stack:
        ip("link add name bridge0 up type bridge")
        stack.callback(ip, "link delete bridge0")
        head = stack.enter_context(host(1))
        options = ["--head", "--node-ip-address=10.77.0.1", "--num-cpus=0", "--disable-usage-stats"]
        stack.enter_context(node("head", *options, prefix=head))
        status = [*head, BIN / "ray", "status", f"--address={HEAD}"]
        wait_for(lambda: subprocess.run(status, capture_output=True, check=False).returncode == 0, "for the head")
        for number, variables in ((2, {}), (3, WITHOUT_AVX)):
            prefix = [*stack.enter_context(host(number)), *hiding(drivers_files), *hiding(home)]
            options = [f"--address={HEAD}", f"--node-ip-address=10.77.0.{number}", "--num-cpus=1"]
            stack.enter_context(node(f"host{number}", *options, prefix=prefix, **variables))
        yield head


# Ray gives up on a node for good, so the long cut comes last.
@pytest.mark.parametrize("cut", ["short", "until Ray gives up the node"])
def test_a_link_that_is_cut_and_restored(cut, on_head, drivers_files, tmp_path):
    signals, folder = tmp_path, drivers_files / cut
    project = write_project(folder, signals)
    output = project / "output.txt"
    (signals / "hold").touch()
    with started(*WORDS, *BARE_WORDS, f"ray.address={HEAD}", "out=out", cwd=project, prefix=on_head) as driver:
        wait_for(lambda: (signals / "host2").exists() and (signals / "host3").exists(), "for work on both hosts")
        ip("link set link2 down")
        (signals / "release host2").touch()  # it finishes its run, and cannot deliver it
        if cut == "short":
            time.sleep(4)
        else:
            wait_for(lambda: "A node has left the cluster" in output.read_text(), "for the loss to be noticed")
        assert not stored(project / "out")
        ip("link set link2 up")
        (signals / "hold").unlink()
        assert driver.wait(PATIENCE) == 0, output.read_text()
    assert content(project / "out") == content(folder / "expected")

    processors = set(raysca.load(project / "out").runs["processor"].to_pylist())
    here = raysca.load(folder / "expected").runs["processor"][0].as_py()
    if "AVX" in here:  # then the two hosts differ, which shows whose runs arrived
        assert (here in processors) == (cut == "short")
        assert ("The processors differ" in output.read_text()) == (cut == "short")
