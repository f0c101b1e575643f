"""The files of a report: safe names, and the removal of those that an earlier report left behind."""

import contextlib
import errno
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from raysca.core.errors import InfrastructureError, InputError
from raysca.files.atomic import write_atomically

PAGE = "report.html"
_LONGEST_NAME = 80


class Names:
    """File names for users' text that differ from each other on any file system."""

    def __init__(self) -> None:
        self._given: dict[str, str] = {}
        self._taken: set[str] = set()

    def __getitem__(self, text: str) -> str:
        if text not in self._given:
            letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
            name = stem = re.sub(r"[^A-Za-z0-9_-]+", "_", letters)[:_LONGEST_NAME].strip("_-") or "unnamed"
            copy = 1
            while name.lower() in self._taken:
                copy += 1
                name = f"{stem}-{copy}"
            self._given[text] = name
            self._taken.add(name.lower())
        return self._given[text]


class Output:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.written: list[str] = []

    def write(self, relative: str, content: bytes | str) -> None:
        path = self.folder / relative
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content.encode(errors="replace") if isinstance(content, str) else content)
        self.written.append(relative)


@contextlib.contextmanager
def output_to(folder: Path, kind: str) -> Iterator[Output]:
    """A list in the folder names the files of each kind of output, so that a user's own files are never removed."""
    ledger = _ledger(folder, kind)
    output = Output(folder)
    try:
        earlier = _listed_in(ledger)
        try:
            yield output
            _remove(folder, earlier - set(output.written))
            earlier.clear()
        finally:
            if output.written:
                write_atomically(ledger, "\n".join(sorted({*earlier, *output.written})))
    except OSError as error:
        trouble = InfrastructureError if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EIO) else InputError
        raise trouble(f"Cannot write {error.filename or folder}: {error.strerror}.") from None


def has_output(folder: Path, kind: str) -> bool:
    return _ledger(folder, kind).is_file()


def remove_output(folder: Path, kind: str) -> bool:
    """Returns whether there was any."""
    if not has_output(folder, kind):
        return False
    _remove(folder, _listed_in(_ledger(folder, kind)))
    _ledger(folder, kind).unlink()
    return True


def _ledger(folder: Path, kind: str) -> Path:
    return folder / f".{kind}-files"


def _listed_in(ledger: Path) -> set[str]:
    return set(ledger.read_text("ascii", "replace").splitlines()) if ledger.is_file() else set()


def _remove(folder: Path, names: set[str]) -> None:
    """Only names that raysca could have written: the list may come from anywhere."""
    for relative in names:
        if relative == PAGE or re.fullmatch(r"([\w-]+/)+[\w()-]+\.\w+", relative, re.ASCII):
            (folder / relative).unlink(missing_ok=True)
