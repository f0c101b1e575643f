"""Joining a Ray cluster, or starting a private one that talks to nothing but itself."""

import contextlib
import os
import shutil
import signal
import socket
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

from raysca.cluster import ray_internals
from raysca.cluster.variables import environment_variable, import_ray_quietly
from raysca.core.errors import InfrastructureError, InputError

_LONGEST_TEMP_DIR = 43  # socket paths have 107 bytes, and Ray appends up to 64
_QUIET: dict[str, Any] = {"logging_level": "CRITICAL", "log_to_driver": False}


def cluster_address(setting: str | None) -> str | None:
    """The cluster to join, or None for a private Ray."""
    address = setting or _ambient_address()
    if address and any(sign in address for sign in ("://", "@", "?")):
        source = "ray.address" if setting else "RAY_ADDRESS"  # its value may hold a password
        raise InputError(
            f"{source} is not the address of a Ray head, which looks like host:6379. "
            "From a machine outside the cluster, submit a job instead."
        )
    return None if address in ("", "local") else address


def _ambient_address() -> str | None:
    """RAY_ADDRESS, unless it is a dashboard's: that is meant for `ray job`."""
    address = os.environ.get("RAY_ADDRESS")
    return None if address and address.startswith(("http://", "https://")) else address


def _allowed_cpus() -> int:
    """Ray knows a container's quota, but not the CPUs to which a batch system has pinned this process."""
    quota = ray_internals.cpu_quota()
    return min(quota, len(os.sched_getaffinity(0))) if hasattr(os, "sched_getaffinity") else quota


@contextlib.contextmanager
def session(address: str | None) -> Iterator[bool]:
    """Ray, connected. Yields whether it is private. A Ray that the caller has started is used and left running."""
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        yield False
        return
    import_ray_quietly()
    import ray

    with contextlib.ExitStack() as stack:
        try:
            if not address:
                folder = _short_temp_dir()
                stack.callback(shutil.rmtree, folder, ignore_errors=True)
                stack.enter_context(ray_internals.messages_logged())
                stack.enter_context(ray_internals.loopback_only())
                stack.enter_context(ray_internals.temporary_token())
            stack.callback(ray.shutdown)
            with (
                _own_signal_handlers(),
                warnings.catch_warnings(action="ignore"),
                environment_variable("RAY_ADDRESS", _ambient_address()),
            ):
                _join(address) if address else _start(folder)
        except (InputError, InfrastructureError):
            raise
        except ray_internals.BrokenGuardError as error:
            raise InfrastructureError(
                f"raysca cannot keep a private Ray {ray.__version__} off the network: {error}. Set workers=0, "
                f"or install 'ray[default]=={ray_internals.NEWEST_PROVEN_RAY}.*', "
                "or start a Ray yourself with `ray start --head` and set ray.address=auto."
            ) from error
        except Exception as error:  # Ray raises plain Exceptions too
            doing = f"join the Ray cluster at {address}" if address else "start Ray (workers=0 runs without it)"
            raise InfrastructureError(f"Could not {doing}: {str(error).strip() or type(error).__name__}") from error
        yield not address


def _join(address: str) -> None:
    import ray

    if address != "auto":
        try:  # Ray itself would keep trying for minutes
            parts = urlsplit(f"//{address}")
            if not parts.port:
                raise ValueError
            socket.create_connection((parts.hostname, parts.port), timeout=10).close()
        except ValueError:
            raise InputError(f"ray.address must be host:port or auto, not {address!r}.") from None
        except OSError as error:
            raise InfrastructureError(f"No Ray cluster answers at {address}: {error.strerror or error}.") from None
    ray.init(address=address, **_QUIET)


def _start(folder: str) -> None:
    import ray

    with ray_internals.only_harmless_processes():
        ray.init(
            address="local",
            num_cpus=_allowed_cpus(),
            num_gpus=0,
            include_dashboard=False,
            object_store_memory=200 * 2**20,
            _temp_dir=folder,
            _system_config={"enable_metrics_collection": False, "task_events_report_interval_ms": 0},
            **_QUIET,
        )


@contextlib.contextmanager
def _own_signal_handlers() -> Iterator[None]:
    """Ray would answer SIGTERM with a native stack trace."""
    handler = signal.getsignal(signal.SIGTERM)
    try:
        yield
    finally:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)


def _short_temp_dir() -> str:
    prefix = "raysca-"
    parent = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    fits = len(os.fsencode(parent)) + len(f"/{prefix}12345678") <= _LONGEST_TEMP_DIR
    return tempfile.mkdtemp(prefix=prefix, dir=parent if fits else "/tmp")
