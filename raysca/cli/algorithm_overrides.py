"""Overrides such as algorithms.sca.a=1.5. Hydra could reach the entries of that list only by their number."""

import re
from typing import Any

from omegaconf import DictConfig, OmegaConf

from raysca.cli.overrides import Setting
from raysca.core.errors import InputError, unknown
from raysca.study.algorithm_specs import LabelledEntries, labelled_entries
from raysca.study.settings import as_list


def override_algorithms(config: DictConfig, overrides: list[Setting], same_population: bool) -> None:
    """A list on the command line picks from the experiment's labels, with their parameters, or adds to them."""
    known = chosen = labelled_entries(_configured(config))
    for setting in overrides:
        if setting.key == "algorithms":
            config.algorithms = None
            config.algorithms = None if setting.prefix == "~" else setting.value
            items = as_list(_configured(config))
            chosen = labelled_entries([{item: known[item]} if item in list(known) else item for item in items])
    if same_population:  # "for all algorithms", also those to which the experiment gives their own
        chosen = {label: {k: v for k, v in entry.items() if k != "population"} for label, entry in chosen.items()}
    for setting in overrides:
        if setting.key.startswith("algorithms."):
            _override_entry(chosen, setting)
    config.algorithms = None
    config.algorithms = chosen


def _configured(config: DictConfig) -> Any:
    """Resolved, unless the entries refer to each other's parameters, which may yet be overridden."""
    value = config.get("algorithms")
    if not OmegaConf.is_config(value):
        return value
    return OmegaConf.to_container(value, resolve=not re.search(r"\$\{(algorithms|\.)?\.[A-Za-z]", str(value)))


def _override_entry(chosen: LabelledEntries, setting: Setting) -> None:
    rest = setting.key.removeprefix("algorithms.")
    label = max((label for label in chosen if f"{rest}.".startswith(f"{label}.")), key=len, default=None)
    if label is None:
        if rest.endswith(".name"):
            chosen[rest.removesuffix(".name")] = {"name": setting.value}
        elif setting.prefix.startswith("+") and isinstance(setting.value, dict):
            chosen.update(labelled_entries({rest: setting.value}))
        else:
            raise unknown("algorithm in this study", rest.rpartition(".")[0] or rest, chosen)
        return
    if rest == label and setting.prefix != "~" and not isinstance(setting.value, dict):
        raise InputError(f"Name a parameter, as in {setting.key}.population=50.")
    *groups, last = [label, *rest.removeprefix(label).split(".")[1:]]
    target: Any = chosen
    for group in groups:
        target = target.setdefault(group, {})
        if not isinstance(target, dict):
            raise InputError(f"{setting.key}: {group} is not a group of parameters.")
    if setting.prefix == "~" and last in target:
        if setting.text is not None and target[last] != setting.value:
            raise InputError(f"Could not delete {setting.typed[1:]}: its value is {target[last]}.")
        del target[last]
    elif isinstance(setting.value, dict) and rest == label:
        target[last] = OmegaConf.to_container(OmegaConf.merge(target[last], setting.value))
    else:
        target[last] = None if setting.prefix == "~" else setting.value
