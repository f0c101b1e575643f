"""A fresh working folder for each evaluation, for programs that read and write files of fixed names."""

import contextlib
import os
import shutil
import socket
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from raysca.core.errors import InputError
from raysca.core.limits import MAX_FILE_BYTES

MOST_KEPT_FOLDERS = 10  # by one process for one problem: failures that count as worst could fill the disk
KEPT_NOTE = "Its folder is kept: "
_PROGRAM_MARKS = (b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")  # scripts, Linux and macOS

_kept: Counter[str] = Counter()


def checked_file_names(names: Any, place: str) -> list[str]:
    if not isinstance(names, list | tuple) or not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError(f"files must be a list of file names, relative to {place}.")
    for name in names:
        if Path(name).is_absolute() or ".." in Path(name).parts:
            raise InputError(f"files must be in {place} or below it, and {os.fspath(name)!r} is not.")
    return [Path(name).as_posix() for name in names]


def read_files(names: Any) -> dict[str, bytes]:
    files = {}
    for name in checked_file_names(names, "the current folder"):
        try:
            if Path(name).stat().st_size > MAX_FILE_BYTES:
                raise InputError(f"{name} is larger than {MAX_FILE_BYTES // 2**20} MiB. Open it by its full path.")
            files[name] = Path(name).read_bytes()
        except OSError as error:
            raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    return files


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Only their content travels, so that has to say which of them are programs."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
        if content.startswith(_PROGRAM_MARKS):
            (folder / name).chmod(0o755)


@contextlib.contextmanager
def scratch_folder(problem: str, files: Mapping[str, bytes]) -> Iterator[None]:
    """Work in a new folder with these files. After an error it is kept, and a note on the error names it."""
    folder = Path(tempfile.mkdtemp(prefix="raysca-scratch-")).absolute()
    keep = False
    try:
        write_files(folder, files)
        with contextlib.chdir(folder):
            yield
    except (KeyboardInterrupt, StopIteration):
        raise
    except BaseException as error:
        keep = _kept[problem] < MOST_KEPT_FOLDERS
        if keep:
            _kept[problem] += 1
            error.add_note(f"{KEPT_NOTE}{folder} on {socket.gethostname()}")
        raise
    finally:
        if not keep:
            shutil.rmtree(folder, ignore_errors=True)
