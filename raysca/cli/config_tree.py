"""The folders in which Hydra looks for configs, joined to it through its plugin interfaces."""

import contextlib
import copy
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, ClassVar
from urllib.parse import quote, unquote

from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.object_type import ObjectType
from hydra.core.plugins import Plugins
from hydra.plugins.config_source import ConfigResult, ConfigSource
from hydra.plugins.search_path_plugin import SearchPathPlugin
from omegaconf import OmegaConf

from raysca.cli import experiments
from raysca.cli.experiments import SUFFIXES
from raysca.core.errors import InputError
from raysca.files.shipped import shipped
from raysca.files.text import read_text
from raysca.study.settings import as_list

EXPERIMENT = "experiment"
_ROOT, _HIDDEN_ROOT = "config", "built_in_config"


class ConfigTree:
    """What --config-dir, --config-path and --config-name say. The user's folders come before the built-in one."""

    active: ClassVar["ConfigTree | None"] = None  # Hydra makes its plugins itself, and passes them nothing

    def __init__(
        self, config_dir: Path | None = None, config_path: Path | None = None, name: str | None = None
    ) -> None:
        for flag, folder in (("--config-dir", config_dir), ("--config-path", config_path)):
            if folder and not folder.is_dir():
                raise InputError(f"{flag} {folder} is not a folder.")
        self.name = name or _ROOT
        self.experiments = experiments.available(config_dir, config_path)
        self.texts: dict[Path, str] = {}  # of the files that Hydra has read
        self.names: dict[str, Any] = {}  # that the experiments among them give to the study
        # Only a "main" folder may give the root config.yaml: one that nobody asked for may be another program's.
        self.folders = [
            ("main", config_path),
            ("main" if name else "command-line", config_dir),
            ("project", experiments.PROJECT_FOLDER),
            ("main", shipped("conf")),
        ]
        # A group of algorithms gives a mapping, into which other files must be able to merge theirs.
        self.merges_algorithms = any(folder and any(folder.glob("algorithms/*.y*ml")) for _, folder in self.folders)

    @contextlib.contextmanager
    def activated(self) -> Iterator[None]:
        Plugins.instance().register(SavedFiles)
        Plugins.instance().register(TreeSearchPath)
        ConfigTree.active = self
        try:
            yield
        finally:
            ConfigTree.active = None

    def read(self, path: Path) -> Any:
        if path not in self.texts:
            self.texts[path] = read_text(path)
        return copy.deepcopy(experiments.parsed(self.texts[path], path))

    def option(self, experiment: str) -> str:
        """What Hydra calls an experiment that is given by its name, in any letter case, or by its path."""
        if experiment.lower().endswith(SUFFIXES):
            return _option_of(Path(experiment).expanduser())
        is_misspelt = experiment not in self.experiments and experiment.lower() in self.experiments
        return experiment.lower() if is_misspelt else experiment

    def experiment_file(self, option: str) -> Path | None:
        if option.lower().endswith(SUFFIXES):
            return Path(unquote(option, errors="surrogateescape"))
        return self.experiments.get(option)


def _configs_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*") if path.suffix.lower() in SUFFIXES and path.is_file())


def _option_of(path: Path) -> str:
    """In the name of a config, Hydra would take an @ for a package."""
    return quote(str(path), errors="surrogateescape")


class TreeSearchPath(SearchPathPlugin):
    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        for provider, folder in reversed(ConfigTree.active.folders if ConfigTree.active else []):
            if folder and folder.is_dir():
                search_path.prepend(provider, f"{SavedFiles.scheme()}://{folder.absolute()}")


class SavedFiles(ConfigSource):
    """A folder of configs. Hydra's own source reads only UTF-8 .yaml files, and none outside the folder."""

    @staticmethod
    def scheme() -> str:
        return "raysca"

    @property
    def _tree(self) -> ConfigTree:
        assert ConfigTree.active
        return ConfigTree.active

    def available(self) -> bool:
        return self.is_group("")

    def is_group(self, config_path: str) -> bool:
        return Path(self.path, config_path).is_dir()

    def is_config(self, config_path: str) -> bool:
        return self._file(config_path) is not None

    def _file(self, config_path: str) -> Path | None:
        group, _, option = config_path.partition("/")
        if group == EXPERIMENT and (path := self._tree.experiment_file(option)):
            return path
        if config_path == _HIDDEN_ROOT:
            return shipped("conf") / f"{_ROOT}.yaml"
        if config_path == _ROOT and self.provider != "main":
            return None
        wanted = Path(self.path, config_path)
        return next((path for path in _configs_in(wanted.parent) if wanted.name in (path.stem, path.name)), None)

    def load_config(self, config_path: str) -> ConfigResult:
        path = self._file(config_path)
        assert path
        content = self._tree.read(path)
        header = re.match(r"(?:\s*#.*\n)*?\s*#\s*@package\s+(\S+)", self._tree.texts[path])
        package = header[1] if header else None
        if config_path.startswith(f"{EXPERIMENT}/"):
            package, content = "_global_", self._experiment(content or None, path)
            if "name" in content:
                self._tree.names[config_path.removeprefix(f"{EXPERIMENT}/")] = content["name"]
        elif "/" not in config_path and package in (None, "_global_"):
            content = experiments.normalised(content, path, self._tree.merges_algorithms)
            if path.stem == _ROOT:  # it may extend the one that it hides
                entries = as_list(content.get("defaults"))
                content["defaults"] = [_HIDDEN_ROOT if entry in (_ROOT, f"/{_ROOT}") else entry for entry in entries]
        elif package == "_global_":
            content = experiments.normalised(content, path, merge_algorithms=True)
        return ConfigResult(self.provider, self.full_path(), OmegaConf.create(content), {"package": package})

    def _experiment(self, content: Any, path: Path) -> dict[str, Any]:
        settings = experiments.normalised(content, path, self._tree.merges_algorithms)
        entries = []
        for entry in as_list(settings.get("defaults")):
            if isinstance(entry, dict) and list(entry) == ["override /algorithms"] and not self._tree.merges_algorithms:
                settings.setdefault("algorithms", entry["override /algorithms"])
                continue
            name = str(entry).removeprefix(f"/{EXPERIMENT}/")
            if not isinstance(entry, dict) and (base := experiments.base_of(path, name, self._tree.experiments)):
                is_known = base == self._tree.experiments.get(name) and "@" not in name
                entry = f"/{EXPERIMENT}/{name if is_known else _option_of(base.parent.resolve() / base.name)}"
            entries.append(entry)
        return settings | {"defaults": entries}

    def list(self, config_path: str, results_filter: ObjectType | None) -> list[str]:
        folder = Path(self.path, config_path)
        groups = [path.name for path in folder.glob("[!.]*") if path.is_dir()]
        configs = [path.stem for path in _configs_in(folder)]
        return {ObjectType.GROUP: groups, ObjectType.CONFIG: configs, None: groups + configs}[results_filter]
