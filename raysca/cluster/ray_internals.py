"""What a session changes in Ray's private parts, for lack of a switch. Each change is undone on leaving."""

import contextlib
import importlib
import logging
import os
import secrets
from collections.abc import Iterator
from typing import Any

log = logging.getLogger(__name__)

# Messages of Ray that tell the user nothing: they asked for that many actors, and the pool says why one has died.
_EXPECTED_MESSAGES = ("worker processes have been started on node", "A worker died or was killed")


@contextlib.contextmanager
def loopback_only() -> Iterator[None]:
    """Keep a private Ray off the network, without changing how this process may join a cluster later.

    Ray's API server asks the metadata addresses of cloud providers where it runs.
    """
    from ray._private import node, ray_constants

    with (
        _environment_variable("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0"),
        _replaced(ray_constants, "ENABLE_RAY_CLUSTER", False),
        _replaced(node.Node, "start_api_server", _do_nothing),
        # These only cost time: nobody reads the logs, and there is nothing to scale.
        _replaced(node.Node, "start_log_monitor", _do_nothing),
        _replaced(node.Node, "start_monitor", _do_nothing),
    ):
        yield


@contextlib.contextmanager
def token_read_afresh() -> Iterator[None]:
    """Ray keeps the first authentication token that it reads, but each Ray of this process may need another."""
    _token_loader().reset_cache()
    try:
        yield
    finally:
        _token_loader().reset_cache()


@contextlib.contextmanager
def temporary_token() -> Iterator[None]:
    """A token for a private Ray, unless the user has one. Ray would write its own into the home folder."""
    if _token_loader().has_token(ignore_auth_mode=True):
        yield
        return
    with _environment_variable("RAY_AUTH_TOKEN", secrets.token_hex(32)):
        _token_loader().reset_cache()
        yield


@contextlib.contextmanager
def messages_logged() -> Iterator[None]:
    """Whatever `log_to_driver` says, Ray prints the messages of its raylets to standard output, in colour."""
    from ray._private import worker

    with _replaced(worker, "print_to_stdstream", _log_messages):
        yield


def _log_messages(batch: dict[str, Any], ignore_prefix: bool) -> None:
    for message in batch["lines"]:
        expected = any(sign in message for sign in _EXPECTED_MESSAGES)
        log.log(logging.DEBUG if expected else logging.WARNING, "Ray says: %s", message.strip())


def _token_loader() -> Any:
    return importlib.import_module("ray._raylet").AuthenticationTokenLoader.instance()


def _do_nothing(*arguments: object, **keywords: object) -> None:
    pass


@contextlib.contextmanager
def _replaced(owner: object, name: str, replacement: object) -> Iterator[None]:
    original = getattr(owner, name)  # raises if a later Ray has renamed it, rather than let that Ray reach out
    setattr(owner, name, replacement)
    try:
        yield
    finally:
        setattr(owner, name, original)


@contextlib.contextmanager
def _environment_variable(name: str, value: str) -> Iterator[None]:
    original = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        if original is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = original
