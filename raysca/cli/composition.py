"""From the command line to the settings of each study: the jobs of a sweep, and the parts of an experiment."""

import collections
import dataclasses
import re
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from raysca.cli.composer import KEYS, Composer, composer_of
from raysca.cli.config_tree import EXPERIMENT, ConfigTree
from raysca.cli.overrides import PART, Setting, jobs
from raysca.core.errors import InputError, unknown
from raysca.files.passwords import message_without_passwords, word_without_passwords
from raysca.study.folder import default_out, folder_name
from raysca.study.settings import Settings, as_list, defaults, settings_from


@dataclasses.dataclass
class Composition:
    studies: list[Settings]  # each has a folder of its own
    config: DictConfig  # of the first study, with Hydra's own keys
    overrides: tuple[str, ...]  # of the first job, as Hydra got them
    warnings: list[str]


def studies(words: list[str], multirun: bool = False, config_dir: Path | None = None) -> list[Settings]:
    return compose(words, multirun, ConfigTree(config_dir)).studies


def compose(words: list[str], multirun: bool, tree: ConfigTree) -> Composition:
    found: list[Settings] = []
    warnings: dict[str, None] = {}
    first = None
    with composer_of(tree, words) as composer:
        shared = composer.shared_by_all_jobs(words, multirun)
        multirun = multirun or shared.hydra.mode == RunMode.MULTIRUN
        swept_in_files = (shared.hydra.sweeper.get("params") or {}) if multirun else {}
        all_jobs = jobs([f"{key}={value}" for key, value in swept_in_files.items()] + words, multirun, composer.loader)
        for number, job in enumerate(all_jobs):
            for name, part in _parts(composer, job).items():
                config = composer.compose(job, part)
                OmegaConf.copy_cache(shared, config)  # so that ${now:...} is the same for all
                _describe_job(config, job, number, multirun)
                if "name" not in (*part, *(setting.key for setting in job)):
                    _name_after_experiment(tree, config)
                composer.override_algorithms(config, job)
                found.append(_study(config, job, name, tree))
                OmegaConf.copy_cache(config, shared)
                warnings |= dict.fromkeys(_beaten_presets(composer, config, job))
                first = first or config
        assert first
        _make_current(first)
        OmegaConf.resolve(first.hydra.job.env_set)
        if multirun:
            OmegaConf.resolve(first.hydra.launcher)
        overrides = composer.overrides(all_jobs[0])
    for out, count in collections.Counter(settings.out for settings in found).items():
        if count > 1:
            raise InputError(f"Two jobs would share the folder {out}. Sweep over distinct values.")
    return Composition(found, first, overrides, list(warnings))


def _parts(composer: Composer, job: list[Setting]) -> dict[str, dict[str, Any]]:
    """Those that are chosen, by name. An experiment without parts has one with no name."""
    node = composer.load(composer.overrides(job), RunMode.RUN).get("parts")
    parts: Any = OmegaConf.to_container(node) if OmegaConf.is_dict(node) else {}
    given = {setting.key: setting.value for setting in job if setting.prefix != "~"}
    chosen = [str(name) for name in as_list(given.get(PART))] or list(parts)
    for name in chosen:
        if name not in parts:
            raise unknown("part", name, parts)
        if not isinstance(parts[name], dict):
            raise InputError(f"parts.{name} must hold settings.")
    return {name: parts[name] for name in chosen} or {"": {}}


def _describe_job(config: DictConfig, job: list[Setting], number: int, multirun: bool) -> None:
    """What Hydra tells a job about itself, from the words as they were typed."""
    own = [setting for setting in job if not setting.key.startswith(("hydra.", "hydra/"))]
    style = config.hydra.job.config.override_dirname
    named = sorted(word_without_passwords(each.typed) for each in own if each.key not in style.exclude_keys)
    config.hydra.job.override_dirname = style.item_sep.join(named).replace("=", style.kv_sep)
    config.hydra.job.num = config.hydra.job.id = number
    config.hydra.overrides.task = [word_without_passwords(each.typed) for each in own]
    config.hydra.overrides.hydra = [word_without_passwords(each.typed) for each in job if each not in own]
    config.hydra.mode = RunMode.MULTIRUN if multirun else RunMode.RUN
    _make_current(config)


def _make_current(config: Any) -> None:
    """For ${hydra:...}. HydraConfig.set_config would take a copy, which would lack the folder that is set later."""
    HydraConfig.instance().cfg = config


def _name_after_experiment(tree: ConfigTree, config: DictConfig) -> None:
    """If the experiment gives no name, and the name so far is the default or that of one of its bases."""
    option = config.hydra.runtime.choices.get(EXPERIMENT)
    unresolved: Any = OmegaConf.to_container(OmegaConf.masked_copy(config, "name"))
    if option and option not in tree.names and unresolved.get("name") in (None, Settings.name, *tree.names.values()):
        path = tree.experiment_file(option)
        config.name = path.stem if path else option


def _study(config: DictConfig, job: list[Setting], part: str, tree: ConfigTree) -> Settings:
    multirun = config.hydra.mode == RunMode.MULTIRUN
    place = config.hydra.sweep if multirun else config.hydra.run
    in_path = {PART, "out"}  # these name the folder already
    if OmegaConf.is_missing(place, "dir") and not any(setting.key == "out" for setting in job):
        in_path.add(EXPERIMENT)
    for node in (config.hydra.run, config.hydra.sweep):
        if OmegaConf.is_missing(node, "dir"):
            node.dir = str(default_out(str(config.get("name", Settings.name))))
    if OmegaConf.is_missing(config.hydra.sweep, "subdir"):
        swept = ",".join(word_without_passwords(str(each)) for each in job if each.swept and each.key not in in_path)
        config.hydra.sweep.subdir = folder_name(swept) if swept else ""
    subdir = message_without_passwords(str(config.hydra.sweep.subdir), []) if multirun else ""
    config.hydra.runtime.output_dir = str(Path(str(place.dir), subdir).absolute())

    settings = settings_from(_resolved(config, [*tree.texts.values(), *(setting.typed for setting in job)]))
    if settings.out and settings.out != config.hydra.runtime.output_dir:
        place.dir = settings.out.replace("${", r"\${")
    out = Path(str(place.dir), subdir, folder_name(part) if part else "")
    return dataclasses.replace(settings, name=f"{settings.name}-{part}" if part else settings.name, out=str(out))


def _resolved(config: DictConfig, texts: list[str]) -> dict[str, Any]:
    """A key of the user's own is allowed if an interpolation refers to it. Any other is taken for a typo."""
    referred_to = re.findall(r"\$\{(?:oc\.[\w.]+:)?\.*([\w-]+)", " ".join(texts))
    values = {}
    for key in map(str, config):
        if key in defaults():
            value = config[key]
            is_nested = OmegaConf.is_config(value)
            values[key] = OmegaConf.to_container(value, resolve=True, throw_on_missing=True) if is_nested else value
        elif key not in ("hydra", "parts", *referred_to):
            raise unknown("key", key, [known for known in (EXPERIMENT, PART, *KEYS) if known != key])
    return values


def _beaten_presets(composer: Composer, config: DictConfig, job: list[Setting]) -> list[str]:
    """By Hydra's order, an experiment's own values beat a preset, even one that the command line chooses."""
    warnings = []
    given = {setting.key for setting in job}
    given |= {f"{each.key}.{name}" for each in job if isinstance(each.value, dict) for name in each.value}
    for setting in job:
        path = f"{setting.key}/{setting.value}"
        if setting.key not in composer.root.hydra.runtime.choices or setting.key not in defaults():
            continue
        source = next((source for source in composer.loader.get_sources() if source.is_config(path)), None)
        if source is None or setting.prefix == "~":
            continue
        preset = source.load_config(path)
        prefix = "" if preset.header["package"] == "_global_" else f"{setting.key}."
        values: Any = OmegaConf.to_container(preset.config)
        for name, value in values.items():
            key = f"{prefix}{name}"
            if key in KEYS and key not in given and "${" not in str(value) and OmegaConf.select(config, key) != value:
                warnings.append(f"{key} is set after the preset {setting}, and beats it. Set {key} itself instead.")
    return warnings
