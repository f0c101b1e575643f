import atexit
import os
import shutil
import tempfile

import pytest
from hypothesis import settings

from raysca.tracking.address import ENVIRONMENT

# Before anything imports them: by default Ray and MLflow report to their makers.
os.environ.update(ENVIRONMENT, RAY_USAGE_STATS_ENABLED="0", RAY_ENABLE_UV_RUN_RUNTIME_ENV="0")
for variable in ("RAY_ADDRESS", "RAY_AUTH_MODE", "RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH", "MLFLOW_TRACKING_URI"):
    os.environ.pop(variable, None)

# As on a fresh machine: a developer's Ray token or MLflow credentials would hide faults.
os.environ["HOME"] = tempfile.mkdtemp(prefix="raysca-home-")
atexit.register(shutil.rmtree, os.environ["HOME"], ignore_errors=True)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def executor():
    """One private Ray for all tests that need one in this process."""
    from raysca.cluster.executor import Executor

    with Executor() as shared:
        yield shared
