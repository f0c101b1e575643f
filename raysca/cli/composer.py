"""Has Hydra compose the config of one job, and puts its errors in a line."""

import contextlib
import copy
import functools
import re
from collections.abc import Iterator
from typing import Any

from hydra import initialize
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.object_type import ObjectType
from hydra.errors import HydraException, MissingConfigException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import ConfigAttributeError, ConfigKeyError, OmegaConfBaseException

from raysca.cli.algorithm_overrides import override_algorithms
from raysca.cli.config_tree import EXPERIMENT, ConfigTree
from raysca.cli.experiments import OTHER_LIMIT
from raysca.cli.overrides import PART, Setting, choices, quoted
from raysca.core.errors import InputError, unknown
from raysca.files.digest import digest
from raysca.study.settings import as_list, defaults, keys

KEYS = list(keys())
_LAUNCHER_PLUGINS = ("submitit", "joblib", "rq", "ray")


class Composer:
    def __init__(self, tree: ConfigTree, words: list[str]) -> None:
        self.tree = tree
        self.loader = GlobalHydra.instance().config_loader()
        self.load = functools.lru_cache(64)(self._load)
        self._options = functools.cache(functools.partial(self.loader.get_group_options, config_name=tree.name))
        needed = tuple(word for word in words if word.startswith(("hydra/", "hydra.searchpath=")))
        self.root = self.load(needed, RunMode.MULTIRUN)  # in this mode, a group may still lack its choice

    def _load(self, overrides: tuple[str, ...], mode: RunMode) -> DictConfig:
        return self.loader.load_configuration(self.tree.name, list(overrides), mode)

    def shared_by_all_jobs(self, words: list[str], multirun: bool) -> DictConfig:
        """Composed without the swept settings. It may itself ask for a sweep."""
        unswept = [each for word in words for each in choices(word, True, self.loader) if not each.swept]
        may_sweep = multirun or len(unswept) < len(words) or self.root.hydra.mode == RunMode.MULTIRUN
        return self.load(self.overrides(unswept), RunMode.MULTIRUN if may_sweep else RunMode.RUN)

    def compose(self, job: list[Setting], part: dict[str, Any]) -> DictConfig:
        """The command line beats a part, and a part beats the rest of its experiment."""
        overrides = self.overrides(job)
        if part:
            ConfigStore.instance().store(digest(repr(part)), part, group="_part", package="_global_")
            overrides += (f"+_part={quoted(digest(repr(part)))}",)
        config = copy.deepcopy(self.load(overrides, RunMode.RUN))
        ConfigStore.instance().repo.pop("_part", None)  # submitit would save it, with any password
        OmegaConf.set_struct(config, False)
        for setting in job:
            if self._is_set_afterwards(setting) and not setting.key.startswith("algorithms"):
                OmegaConf.update(config, setting.key, None if setting.prefix == "~" else setting.value, merge=False)
        return config

    def override_algorithms(self, config: DictConfig, job: list[Setting]) -> None:
        """A step of its own, since it resolves interpolations, which may refer to the job or its name."""
        overrides = [setting for setting in job if self._is_set_afterwards(setting)]
        override_algorithms(config, overrides, any(setting.key == "population" for setting in job))

    def overrides(self, job: list[Setting]) -> tuple[str, ...]:
        """The job for Hydra. raysca's own keys may be given with or without a +, whatever the root config has."""
        words = []
        chosen_groups = self.root.hydra.runtime.choices
        for setting in job:
            prefix, key, text = setting.prefix, setting.key, setting.text
            other_limit = OTHER_LIMIT.get(key)
            if other_limit and setting.value is not None and other_limit not in [each.key for each in job]:
                words.append(f"++{other_limit}=null")
            if key == PART or self._is_set_afterwards(setting):
                continue
            if not re.fullmatch(r"[A-Za-z_][\w./@-]*", key, re.ASCII):
                raise unknown("key", key, KEYS)
            if key == EXPERIMENT:
                if setting is not [each for each in job if each.key == EXPERIMENT][-1]:
                    continue
                if prefix == "~" or setting.value is None:
                    words += [f"~{key}"] if key in chosen_groups else []
                    continue
                prefix, text = "+", quoted(self.tree.option(str(setting.value)))
            is_mapping = isinstance(setting.value, dict)
            if prefix == "~":
                words += [f"++{key}=0"] if key in KEYS and text is None else []  # Hydra cannot delete a null
            elif key in chosen_groups and not is_mapping:
                prefix, text = "", text if isinstance(setting.value, str | list) else quoted(str(text))
            elif (key in KEYS and not self._is_preset(setting)) or (key in defaults() and is_mapping):
                prefix = "++"
            words.append(f"{prefix}{key}" if text is None else f"{prefix}{key}={text}")
        return tuple(words)

    def _is_preset(self, setting: Setting) -> bool:
        if setting.key not in self._options("", ObjectType.GROUP):
            return False
        chosen = as_list(setting.value)
        return bool(chosen) and all(option in self._options(setting.key) for option in chosen)

    def _is_set_afterwards(self, setting: Setting) -> bool:
        """Hydra would take out=a for a choice if a folder out/ is among the configs, and compose each job anew."""
        if setting.key.startswith("algorithms."):
            return True
        if setting.key not in KEYS or self._is_preset(setting):
            return False
        return setting.key == "algorithms" or setting.swept or setting.key in self._options("", ObjectType.GROUP)


@contextlib.contextmanager
def composer_of(tree: ConfigTree, words: list[str]) -> Iterator[Composer]:
    try:
        with tree.activated(), initialize(None, job_name="raysca", version_base=None):
            yield Composer(tree, words)
    except InputError:
        raise
    except RecursionError:
        raise InputError("A config extends itself through its defaults.") from None
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        raise _in_a_line(error, tree) from None


def _in_a_line(error: Exception, tree: ConfigTree) -> InputError:
    cause = error.__cause__ or error
    if isinstance(error, MissingConfigException):
        group, _, name = str(error.missing_cfg_file).rpartition("/")
        plugin = name.partition("_")[0]
        is_installed = any(option.startswith(plugin) for option in error.options or [])
        if group == "hydra/launcher" and plugin in _LAUNCHER_PLUGINS and not is_installed:
            return InputError(f"The launcher {name} needs a plugin: pip install hydra-{plugin}-launcher")
        if group == EXPERIMENT:
            return unknown(group, name, [*tree.experiments, *(error.options or [])])
        if error.options:
            return unknown(group, name, error.options)
    if isinstance(cause, ConfigAttributeError | ConfigKeyError) and str(error).startswith("Could not override"):
        return unknown("key", str(error).split("'")[1], [EXPERIMENT, PART, *KEYS])
    if isinstance(cause, OmegaConfBaseException):
        return InputError(f"{cause.full_key or 'A config'}: {str(cause).splitlines()[0]}")
    return InputError(" ".join(re.split("Config search path:|See https:", str(error))[0].split()))
