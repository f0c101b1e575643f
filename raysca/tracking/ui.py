"""Serving the MLflow UI on this machine."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from raysca.core.errors import InfrastructureError, InputError
from raysca.files.passwords import message_without_passwords
from raysca.tracking.address import DEFAULT_PORT, ENVIRONMENT, SQLITE, sqlite_path

_HOST = "127.0.0.1"
_PORTS_TRIED = 100


def free_port(wanted: int | None) -> int:
    candidates = [wanted] if wanted else range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TRIED)
    for port in candidates:
        with contextlib.suppress(OSError, OverflowError), socket.create_server((_HOST, port)):
            return port
    raise InputError(f"Port {wanted or DEFAULT_PORT} is not free. Choose another with --port.")


@contextlib.contextmanager
def serving(uri: str, port: int) -> Iterator[subprocess.Popen[bytes]]:
    """The server, once it listens."""
    database = sqlite_path(uri)
    store = f"{SQLITE}{database.name}" if database else uri
    options = ["--host", _HOST, "--port", str(port), "--workers", "1"]
    with tempfile.TemporaryFile() as output:
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", "mlflow", "server", *options],
            cwd=database and database.parent,
            env=ENVIRONMENT | os.environ | {"MLFLOW_BACKEND_STORE_URI": store},  # any account can read arguments
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        try:
            while not _listens(port):
                if server.poll() is not None:
                    output.seek(0)
                    last = output.read().decode(errors="replace").strip().rpartition("\n")[2]
                    raise InfrastructureError(
                        f"The MLflow server did not start: {message_without_passwords(last, [uri])}"
                    )
                time.sleep(0.2)
            yield server
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGTERM)  # it has children
            server.wait()


def _listens(port: int) -> bool:
    with contextlib.suppress(OSError), socket.create_connection((_HOST, port), timeout=1):
        return True
    return False
