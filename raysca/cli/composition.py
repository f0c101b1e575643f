"""From the command line to the settings of each study: the jobs of a sweep, and the parts of an experiment."""

import dataclasses
import functools
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from raysca.cli import experiments
from raysca.cli.overrides import EXPERIMENT, PART, Setting, jobs
from raysca.core.errors import InputError, unknown
from raysca.files.passwords import word_without_passwords
from raysca.study.algorithm_specs import labelled_entries
from raysca.study.folder import default_out, folder_name
from raysca.study.settings import Settings, as_list, settings_from

_OTHER_LIMIT = {"budget": "iterations", "iterations": "budget"}


def studies(words: list[str], multirun: bool = False, config_dir: Path | None = None) -> list[Settings]:
    """Each has a folder of its own. The command line beats a part, and a part beats the rest of its experiment."""
    found = []
    composed = functools.cache(lambda experiment: experiments.composed(experiment, config_dir))
    for job in jobs(words, multirun):
        given = {setting.key: setting.value for setting in job}
        base = dict(composed(given.get(EXPERIMENT)))
        parts = base.pop("parts", {})
        chosen = [str(name) for name in as_list(given.get(PART))] or list(parts)
        for name in chosen:
            if name not in parts:
                raise unknown("part", name, parts)
        in_path = {PART, "out"} | ({EXPERIMENT} if "out" not in given else set())  # these name the folder already
        swept_words = [str(setting) for setting in job if setting.swept and setting.key not in in_path]
        swept = ",".join(map(word_without_passwords, swept_words))
        overrides = [setting for setting in job if setting.key not in (EXPERIMENT, PART)]
        for part in chosen or [""]:
            settings = _settings(base, parts.get(part, {}), overrides)
            out = Path(settings.out or default_out(settings.name))
            out = out.joinpath(*(folder_name(name) for name in (swept, part) if name))
            name = f"{settings.name}-{part}" if part else settings.name
            found.append(dataclasses.replace(settings, name=name, out=str(out)))
    folders = [settings.out for settings in found]
    if twice := [out for out in folders if folders.count(out) > 1]:
        raise InputError(f"Two jobs would share the folder {twice[0]}. Sweep over distinct values.")
    return found


def _settings(base: dict[str, Any], part: dict[str, Any], overrides: list[Setting]) -> Settings:
    try:
        config: Any = OmegaConf.merge(base, part)
        given = {setting.key for setting in overrides}
        for setting in overrides:
            if not setting.key.startswith("algorithms"):
                OmegaConf.update(config, setting.key, setting.value, merge=False)
                other_limit = _OTHER_LIMIT.get(setting.key)
                if other_limit and other_limit not in given and setting.value is not None:
                    config[other_limit] = None
        values: Any = OmegaConf.to_container(config, resolve=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    return settings_from(values | {"algorithms": _algorithms(values["algorithms"], overrides)})


def _algorithms(configured: Any, overrides: list[Setting]) -> dict[str, dict[str, Any]]:
    """A list on the command line picks from the experiment's labels, with their parameters, or adds to them."""
    known = chosen = labelled_entries(configured)
    for setting in overrides:
        if setting.key == "algorithms":
            chosen = labelled_entries(
                [{item: known[item]} if item in list(known) else item for item in as_list(setting.value)]
            )
    for setting in overrides:
        if setting.key == "population":  # "for all algorithms", also those to which the experiment gives their own
            chosen = {label: {k: v for k, v in entry.items() if k != "population"} for label, entry in chosen.items()}
    for setting in overrides:
        if setting.key.startswith("algorithms."):
            rest = setting.key.removeprefix("algorithms.")
            label = max((label for label in chosen if rest.startswith(f"{label}.")), key=len, default=None)
            if label is None and rest.endswith(".name"):
                label = rest.removesuffix(".name")
            elif label is None:
                raise unknown("algorithm in this study", rest.rpartition(".")[0], chosen)
            *groups, parameter = rest.removeprefix(f"{label}.").split(".")
            target = chosen.setdefault(label, {})
            for group in groups:
                target = target.setdefault(group, {})
            target[parameter] = setting.value
    return chosen
