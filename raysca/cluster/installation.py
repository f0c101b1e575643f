"""Which raysca this is, so that a driver can tell whether a node has the same."""

import functools
from importlib import metadata
from typing import NamedTuple

from raysca.files.digest import digest
from raysca.files.imports import PACKAGE
from raysca.files.shipped import shipped


class Installation(NamedTuple):
    number: str
    code: str  # a digest, since many commits share one number. A wheel has that of its checkout.

    def __str__(self) -> str:
        return f"raysca {self.number} (code {self.code})"


@functools.cache
def installation() -> Installation:
    # A wheel has conf and tasks inside the package, and a checkout beside it.
    packages = [folder for folder in PACKAGE.iterdir() if folder.name not in ("conf", "tasks")]
    code = [path for folder in packages for path in folder.glob("**/*.py")]
    data = [path for path in shipped("tasks").glob("*/*.*") if path.suffix != ".md"]
    contents = [path.read_bytes() for path in sorted(code) + sorted(data) if not path.name.startswith(".")]
    try:
        number = metadata.version("raysca")
    except metadata.PackageNotFoundError:  # a checkout on PYTHONPATH
        number = "from source"
    return Installation(number, digest(*(content.replace(b"\r\n", b"\n") for content in contents))[:8])
