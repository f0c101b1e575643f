"""Experiment files: finding them, reading them as people save them, and composing them with Hydra."""

import re
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from raysca.core.errors import InputError, unknown
from raysca.files.digest import digest
from raysca.files.paths import found_beside
from raysca.files.shipped import shipped
from raysca.files.text import read_text
from raysca.study.settings import as_list, defaults

_SUFFIXES = (".yaml", ".yml")
_PROJECT_FOLDER = Path("conf")


def available(config_dir: Path | None = None) -> dict[str, Path]:
    """By name. A user's file takes the place of a built-in one of the same name."""
    if config_dir and not config_dir.is_dir():
        raise InputError(f"--config-dir {config_dir} is not a folder.")
    folders = [shipped("conf") / "experiment", _PROJECT_FOLDER / "experiment"]
    folders += [config_dir, config_dir / "experiment"] if config_dir else []
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*")) if path.suffix in _SUFFIXES}


def composed(experiment: str | None, config_dir: Path | None) -> dict[str, Any]:
    """The defaults, with an experiment and those that it extends on top. Interpolations are left as they are."""
    ConfigStore.instance().store("schema", defaults())
    overrides, path = [], None
    if experiment is not None:
        known = available(config_dir)
        if experiment.lower().endswith(_SUFFIXES):
            path = Path(experiment).expanduser()
        elif not (path := known.get(experiment) or known.get(experiment.lower())):
            raise unknown("experiment", experiment, known)
        overrides = [f"+experiment={_register(path, known, ())}"]
    try:
        with initialize_config_dir(str(shipped("conf")), version_base=None):
            config: Any = OmegaConf.to_container(compose("config", overrides))
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(f"{path}: {str(error.__cause__ or error).strip().splitlines()[0]}") from None
    if path and "name" not in _read(path):
        config["name"] = path.stem
    return config


def _register(path: Path, known: dict[str, Path], within: tuple[Path, ...]) -> str:
    """Hand a file to Hydra, which on its own reads only UTF-8 and prefers built-in files. Returns its name there."""
    if path.resolve() in within:
        raise InputError(f"{path} extends itself through its defaults.")
    content = _read(path)
    bases = []
    for entry in as_list(content.pop("defaults", None)):
        if isinstance(entry, dict) and list(entry) == ["override /algorithms"]:
            content.setdefault("algorithms", entry["override /algorithms"])
        elif entry != "_self_":
            name = str(entry).removeprefix("/experiment/")
            places = [path.parent / f"{name}{suffix}" for suffix in ("", *_SUFFIXES)]
            places += [known.get(name, path), shipped("conf") / "experiment" / f"{name}.yaml"]
            base = next((place for place in places if place.is_file() and not place.samefile(path)), None)
            if base is None:
                raise InputError(f"{path}: {unknown('experiment in defaults', name, known)}")
            bases.append(_register(base, known, (*within, path.resolve())))
    name = f"file_{digest(str(path.resolve()))}"
    try:
        node = {"defaults": [*bases, "_self_"], **content}
        ConfigStore.instance().store(name, node, group="experiment", package="_global_")
    except OmegaConfBaseException as error:
        raise InputError(f"{path}: {str(error).splitlines()[0]}") from None
    return name


class _Loader(yaml.SafeLoader):
    """Refuses a key that is given twice, reads 1e-8 as a number, and leaves dates as text."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(problem=f"{key.value} is given twice", problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


_Loader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+\.?\d*[eE][-+]?\d+$"), "-+0123456789")
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda loader, node: node.value)


def _read(path: Path) -> dict[str, Any]:
    text = read_text(path).replace("\xa0", " ").expandtabs(4)
    try:
        content = yaml.load(text, _Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{where}: {getattr(error, 'problem', None) or str(error).splitlines()[0]}.") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold settings, one to a line, such as  runs: 10")
    return _normalised(content, path)


def _normalised(settings: dict[Any, Any], path: Path) -> dict[str, Any]:
    """Keys in lower case with dots unfolded, and the user's files found beside the experiment file first."""
    result: dict[str, Any] = {}
    for written, value in settings.items():
        key, _, inner = str(written).strip().lower().partition(".")
        value = {inner: value} if inner else value
        if key == "parts":
            if not isinstance(value, dict) or not all(isinstance(part, dict) for part in value.values()):
                raise InputError(f"{path}: parts must give the settings of each part under its name.")
            value = {str(name): _normalised(part, path) for name, part in value.items()}
        elif key in ("algorithms", "problems"):
            value = found_beside(as_list(value), path.parent)  # as a list it replaces that of a base, and is not merged
        elif isinstance(value, dict):
            value = result.pop(key, {}) | _normalised(value, path)
        if key in result:
            raise InputError(f"{path}: {key} is given twice.")
        result[key] = value
    # Setting one limit of a run lifts the other, which may come from a base.
    for given, other in (("budget", "iterations"), ("iterations", "budget")):
        if result.get(given) is not None:
            result.setdefault(other, None)
    return result
