"""What a study ran on."""

import contextlib
import platform
import re
import subprocess
from importlib import metadata
from pathlib import Path
from typing import Any

from raysca.study.processor import processor

_PACKAGES = ("raysca", "numpy", "numba", "scipy", "ray")
_CHECKOUT = Path(__file__).parent.parent.parent


def environment() -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return {**versions, "git_commit": _commit(), "processor": processor(), "system": platform.platform()}


def _commit() -> str | None:
    """Of raysca: its checkout's, or the one that pip installed it from."""
    with contextlib.suppress(OSError, subprocess.SubprocessError, metadata.PackageNotFoundError):
        if (_CHECKOUT / ".git").exists():
            command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            return subprocess.run(command, cwd=_CHECKOUT, capture_output=True, text=True, check=True).stdout.strip()
        origin = metadata.distribution("raysca").read_text("direct_url.json") or ""
        if found := re.search(r'"commit_id":\s*"(\w+)"', origin):
            return found[1]
    return None
