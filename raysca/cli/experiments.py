"""Config files as people save them, and what an experiment file may hold beyond Hydra's rules."""

import functools
import io
import re
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from raysca.core.errors import InputError
from raysca.files.paths import found_beside
from raysca.files.shipped import shipped
from raysca.study.settings import as_list, defaults

SUFFIXES = (".yaml", ".yml")
PROJECT_FOLDER = Path("conf")
OTHER_LIMIT = {"budget": "iterations", "iterations": "budget"}  # setting one limit of a run lifts the other


def available(config_dir: Path | None = None, config_path: Path | None = None) -> dict[str, Path]:
    """By name. A user's file takes the place of a built-in one of the same name."""
    folders = [shipped("conf") / "experiment", PROJECT_FOLDER / "experiment"]
    folders += [config_dir, config_dir / "experiment"] if config_dir else []
    folders += [config_path / "experiment"] if config_path else []
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*")) if path.suffix in SUFFIXES}


def base_of(path: Path, name: str, known: dict[str, Path]) -> Path | None:
    """The experiment that the file at `path` extends. One that names itself means the built-in one that it hides."""
    places = [path.parent / f"{name}{suffix}" for suffix in ("", *SUFFIXES)]
    places += [known.get(name, path), shipped("conf") / "experiment" / f"{name}.yaml"]
    return next((place for place in places if place.is_file() and not place.samefile(path)), None)


@functools.lru_cache(256)
def parsed(text: str, path: Path) -> Any:
    try:
        return OmegaConf.to_container(OmegaConf.load(io.StringIO(text.replace("\xa0", " ").expandtabs(4))))
    except (yaml.YAMLError, OmegaConfBaseException, OSError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{path}, line {mark.line + 1}" if mark else path
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        problem = re.sub("found duplicate key (.*)", r"\1 is given twice", problem)
        raise InputError(f"{where}: {problem}.") from None


def normalised(settings: Any, path: Path, merge_algorithms: bool = False) -> dict[str, Any]:
    """raysca's keys in lower case with dots unfolded, and the user's files found beside `path` first."""
    if not isinstance(settings, dict):
        raise InputError(f"{path} must hold settings, one to a line, such as  runs: 10")
    result: dict[str, Any] = {}
    schema = defaults()
    for written, value in settings.items():
        key, _, inner = str(written).strip().lower().partition(".")
        if key not in (*schema, "parts", "defaults"):
            key = str(written)
        elif inner:
            value = {inner: value}
        if key == "parts":
            if not isinstance(value, dict) or not all(isinstance(part, dict) for part in value.values()):
                raise InputError(f"{path}: parts must give the settings of each part under its name.")
            value = {str(name): normalised(part, path) for name, part in value.items()}
        elif key in ("algorithms", "problems"):
            replaces = isinstance(value, dict) and not merge_algorithms  # Hydra merges mappings, but not lists
            value = found_beside(as_list(value) if replaces else value, path.parent)
        elif isinstance(value, dict) and isinstance(schema.get(key), dict):
            value = result.pop(key, {}) | {str(name).strip().lower(): item for name, item in value.items()}
        if key in result:
            raise InputError(f"{path}: {key} is given twice.")
        result[key] = value
    for given, other in OTHER_LIMIT.items():
        if result.get(given) is not None:
            result.setdefault(other, None)
    return result
