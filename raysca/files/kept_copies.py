"""The copies of users' files that a study keeps, so that its folder is enough to repeat it."""

import os
from pathlib import Path

from raysca.files.atomic import write_atomically
from raysca.files.digest import digest

USER_FILES = "user_files"
_ORIGIN = ".origin"


def keep_copy(study_folder: Path, path: Path, files: dict[str, bytes]) -> str:
    """Store `path` with what it needs. Returns its place, relative to the study. Each version has its own folder."""
    relative = Path(USER_FILES, digest(*(part for item in sorted(files.items()) for part in item))[:12])
    folder = study_folder / relative
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if not (folder / name).is_file() or (folder / name).read_bytes() != content:
            write_atomically(folder / name, content)
    if path.parent.parent.name != USER_FILES:
        write_atomically(folder / _ORIGIN, os.fsencode(os.path.relpath(path.parent.resolve(), folder.resolve())))
    return (relative / path.name).as_posix()


def original_of(path: Path) -> Path | None:
    """The file of which `path` is a study's copy, if this machine has it."""
    note = path.parent / _ORIGIN
    if not note.is_file() or not path.is_file():
        return None
    original = (path.parent / os.fsdecode(note.read_bytes())).resolve() / path.name
    return original if original.is_file() and not (original.parent / _ORIGIN).exists() else None
