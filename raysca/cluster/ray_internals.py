"""What a private Ray needs of Ray's private parts, for lack of a switch. Joining a cluster needs none of it."""

import contextlib
import importlib
import ipaddress
import logging
import os
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from raysca.cluster.variables import environment_variable

log = logging.getLogger(__name__)

NEWEST_PROVEN_RAY = "2.61"
_HARMLESS_PROCESSES = ("gcs_server", "raylet", "reaper", "monitor", "log_monitor")
# Messages of Ray that tell the user nothing: they asked for that many actors, and the pool says why one has died.
_EXPECTED_MESSAGES = ("worker processes have been started on node", "A worker died or was killed")


class BrokenGuardError(BaseException):
    """This version of Ray differs where raysca keeps it off the network. No Exception, which Ray would swallow."""


@contextlib.contextmanager
def loopback_only() -> Iterator[None]:
    """Keep a Ray that starts inside off the network, without changing how this process may join a cluster later.

    Ray's API server asks the metadata addresses of cloud providers where it runs.
    """
    import ray

    node = _part("ray._private.node", "Node")
    with (
        environment_variable("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0"),
        _replaced(_part("ray._private.ray_constants"), "ENABLE_RAY_CLUSTER", False),
        _replaced(node, "start_api_server", _do_nothing),
        # These only cost time: nobody reads the logs, and there is nothing to scale.
        _replaced_if_present(node, "start_log_monitor", _do_nothing),
        _replaced_if_present(node, "start_monitor", _do_nothing),
    ):
        if not ipaddress.ip_address(address := ray.util.get_node_ip_address()).is_loopback:
            raise BrokenGuardError(f"it would listen on {address}")
        yield


@contextlib.contextmanager
def only_harmless_processes() -> Iterator[None]:
    """A later Ray may start its API server by another route, or a new process that nobody has examined."""
    services = _part("ray._private.services")
    start_process = _part("ray._private.services", "start_ray_process")
    started = []

    def start_if_harmless(command: list[str], process_type: str, *arguments: Any, **keywords: Any) -> Any:
        if process_type not in _HARMLESS_PROCESSES:
            raise BrokenGuardError(f"it would start a {process_type} process")
        started.append(start_process(command, process_type, *arguments, **keywords))
        return started[-1]

    try:
        with _replaced(services, "start_ray_process", start_if_harmless):
            yield
    except BaseException:
        for each in started:  # Ray does not clean up after half a start
            each.process.kill()
            each.process.wait()
        raise
    if not started:
        raise BrokenGuardError("it starts its processes in a new way")


@contextlib.contextmanager
def temporary_token() -> Iterator[None]:
    """A token for a private Ray, unless the user has one. Ray would write its own into the home folder."""
    loader = _part("ray._raylet", "AuthenticationTokenLoader").instance()
    in_environment = os.environ.get("RAY_AUTH_TOKEN") or os.environ.get("RAY_AUTH_TOKEN_PATH")
    with contextlib.ExitStack() as stack:
        # Ray keeps the first token that it reads, but the Rays before and after this one may have others.
        stack.callback(loader.reset_cache)
        if not in_environment and not (Path.home() / ".ray" / "auth_token").exists():
            stack.enter_context(environment_variable("RAY_AUTH_TOKEN", secrets.token_hex(32)))
        loader.reset_cache()
        yield


def messages_logged() -> contextlib.AbstractContextManager[None]:
    """Whatever `log_to_driver` says, Ray prints the messages of its raylets to standard output, in colour."""
    return _replaced_if_present(_part("ray._private.worker"), "print_to_stdstream", _log_messages)


def cpu_quota() -> int:
    """The CPUs of the machine, or of its container."""
    try:
        return max(int(_part("ray._private.utils", "get_num_cpus")(override_docker_cpu_warning=True)), 1)
    except (BrokenGuardError, TypeError):
        return os.cpu_count() or 1


def _log_messages(batch: dict[str, Any], *arguments: object, **keywords: object) -> None:
    for message in batch["lines"]:
        expected = any(sign in message for sign in _EXPECTED_MESSAGES)
        log.log(logging.DEBUG if expected else logging.WARNING, "Ray says: %s", message.strip())


def _do_nothing(*arguments: object, **keywords: object) -> None:
    pass


def _part(module: str, name: str = "") -> Any:
    try:
        imported = importlib.import_module(module)
        return getattr(imported, name) if name else imported
    except (ImportError, AttributeError):
        raise BrokenGuardError(f"it has no {name or module}") from None


@contextlib.contextmanager
def _replaced(owner: object, name: str, replacement: object) -> Iterator[None]:
    if not hasattr(owner, name):
        raise BrokenGuardError(f"it has no {name}")
    original = getattr(owner, name)
    setattr(owner, name, replacement)
    try:
        yield
    finally:
        setattr(owner, name, original)


def _replaced_if_present(owner: object, name: str, replacement: object) -> contextlib.AbstractContextManager[None]:
    return _replaced(owner, name, replacement) if hasattr(owner, name) else contextlib.nullcontext()
