"""A later Ray may change what keeps a private Ray off the network. Run these with scripts/test-cluster."""

import subprocess
import sys

import pytest
from support.nodes import require_isolation
from support.running import PATIENCE

pytestmark = pytest.mark.cluster

START = """
import psutil, ray
from ray._private.node import Node
from raysca.cluster.session import session
from raysca.core.errors import InfrastructureError

{change}
try:
    with session(None):
        pass
except InfrastructureError as error:
    print(error, "Left running:", psutil.Process().children())
"""
BY_ANOTHER_ROUTE = """
api_server = Node.start_api_server
Node.start_ray_processes = lambda node: api_server(node, include_dashboard=False, raise_on_failure=False)
"""
CHANGES = {
    "it has no start_api_server": "del Node.start_api_server",
    "it would listen on 10.77.0.1": "ray.util.get_node_ip_address = lambda: '10.77.0.1'",
    "it would start a dashboard process": BY_ANOTHER_ROUTE,
}


@pytest.mark.parametrize("cause", CHANGES)
def test_a_ray_that_would_reach_out_is_refused(cause):
    require_isolation()
    words = [sys.executable, "-c", START.format(change=CHANGES[cause])]
    done = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE, check=True)
    assert f"off the network: {cause}. Set workers=0" in done.stdout
    assert "Left running: []" in done.stdout
