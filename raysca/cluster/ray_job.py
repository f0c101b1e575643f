"""Being the entry point of a Ray job: its folder may be deleted, and it inherits nothing from the submitter."""

import base64
import json
import os
from pathlib import Path

from raysca.files.passwords import word_without_passwords

_CREDENTIALS = "RAYSCA_JOB_CREDENTIALS"
_MLFLOW_VARIABLES = tuple(f"MLFLOW_TRACKING_{name}" for name in ("URI", "USERNAME", "PASSWORD", "TOKEN"))


def in_ray_job() -> bool:
    return "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ


def is_temporary(path: Path) -> bool:
    """Whether a path lies in Ray's unpacked copy of a job's working directory."""
    return "runtime_resources" in path.resolve().parts


def credentials_for_job(words: list[str]) -> dict[str, str]:
    """Environment variables with MLflow's login, and with the passwords that the entrypoint leaves out of `words`.

    Encoded, because Ray expands $NAME in the values, also inside a password.
    """
    variables = {name: os.environ[name] for name in _MLFLOW_VARIABLES if os.environ.get(name)}
    whole_words = {word_without_passwords(word): word for word in words if word_without_passwords(word) != word}
    if not variables and not whole_words:
        return {}
    return {_CREDENTIALS: base64.b64encode(json.dumps([variables, whole_words]).encode()).decode()}


def restore_credentials(words: list[str]) -> list[str]:
    """In the job: sets the submitter's variables, and returns the words as they were typed."""
    if _CREDENTIALS not in os.environ:
        return words
    variables, whole_words = json.loads(base64.b64decode(os.environ.pop(_CREDENTIALS)))
    os.environ.update(variables)
    return [whole_words.get(word, word) for word in words]
