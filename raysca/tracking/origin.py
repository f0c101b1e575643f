"""Who started a study, and from which code, as MLflow's own tags. Imports no MLflow."""

import contextlib
import getpass
import subprocess
import sys
import sysconfig
from pathlib import Path

_GIT_SECONDS = 5


def origin_tags(from_command_line: bool) -> dict[str, str]:
    """The commit is that of the user's script, or without one, of the working directory."""
    script = None if from_command_line else _users_script()
    name = "raysca" if from_command_line else str(script or "<console>")
    repository = script.parent if script else Path()
    tags = {
        "mlflow.source.name": name,
        "mlflow.source.type": "LOCAL",
        "mlflow.source.git.commit": _git(repository, "rev-parse", "--verify", "HEAD"),
        "mlflow.source.git.branch": _git(repository, "branch", "--show-current"),
    }
    with contextlib.suppress(KeyError, OSError):  # a container's user may have no name
        tags["mlflow.user"] = getpass.getuser()
    return {key: value.encode(errors="replace").decode() for key, value in tags.items() if value}


def _users_script() -> Path | None:
    """In a notebook, the main file is an installed launcher."""
    if not (main_file := getattr(sys.modules["__main__"], "__file__", None)):
        return None
    script = Path(main_file).absolute()
    is_installed = "site-packages" in script.parts or script.parent == Path(sysconfig.get_path("scripts"))
    return script if script.is_file() and not is_installed else None


def _git(folder: Path, *words: str) -> str:
    try:
        done = subprocess.run(["git", *words], cwd=folder, capture_output=True, timeout=_GIT_SECONDS, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.decode(errors="replace").strip()
