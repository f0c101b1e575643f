"""The flags that show a config or Hydra's state, and run nothing."""

import argparse
import contextlib
import io
import logging
import os
import sys
from typing import Any

import hydra
import yaml
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from raysca.cli.config_tree import ConfigTree
from raysca.core.errors import InputError
from raysca.files.passwords import message_without_passwords, settings_without_passwords

_CONFIG_HEADING = "Config\n******\n"
_SHELLS = ("bash", "zsh", "fish")


def config_text(config: DictConfig, what: str, package: str | None = None, resolve: bool = False) -> str:
    """As Hydra's --cfg prints it, but without passwords."""
    wanted = [str(key) for key in config if what == "all" or (key == "hydra") == (what == "hydra")]
    try:
        everything: Any = OmegaConf.to_container(config, resolve=resolve, enum_to_str=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    del everything["hydra"]["help"], everything["hydra"]["hydra_help"]
    shown = settings_without_passwords({key: everything[key] for key in wanted})
    heading = ""
    if package and package != "_global_":
        heading = f"# @package {package}\n"
        for name in package.split("."):
            if not isinstance(shown, dict) or name not in shown:
                raise InputError(f"The config has no package {package!r}.")
            shown = shown[name]
    if not isinstance(shown, dict | list):
        return message_without_passwords(f"{shown}\n", [])
    return message_without_passwords(heading + yaml.safe_dump(shown, sort_keys=False, allow_unicode=True), [])


def info_text(topic: str, tree: ConfigTree, overrides: tuple[str, ...], config: DictConfig) -> str:
    """Hydra's own, but its last section shows the config that raysca would run."""
    before, heading, _ = _output_of_hydra(["--info", topic, *overrides], tree).partition(_CONFIG_HEADING)
    return before + heading + (config_text(config, "job") if heading else "")


def hydra_help(tree: ConfigTree) -> str:
    return _output_of_hydra(["--hydra-help"], tree)


def completion_text(words: list[str], parser: argparse.ArgumentParser) -> str:
    action, _, shell = " ".join(words).partition("=")
    if action not in ("install", "uninstall", "query") or shell not in _SHELLS:
        raise InputError(f'Install completion with  eval "$(raysca -sc install=bash)". Shells: {", ".join(_SHELLS)}.')
    tree = ConfigTree()
    if action == "query":
        line = os.environ.get("COMP_LINE", "raysca ")
        *earlier, last = line.split(" ")
        with contextlib.suppress(InputError):
            flags, _ = parser.parse_known_args([word for word in earlier[1:] if word not in ("", "-h", "--help")])
            tree = ConfigTree(flags.config_dir, flags.config_path, flags.config_name)
        if last.startswith("-") or not set(last).isdisjoint("[{('\""):
            return ""
        # Hydra would stop at words that only raysca reads, and only a launcher's choice brings further keys.
        os.environ["COMP_LINE"] = " ".join(["raysca", *(word for word in earlier if word.startswith("hydra/")), last])
    return _output_of_hydra(["--shell-completion", *words], tree)


def _output_of_hydra(arguments: list[str], tree: ConfigTree) -> str:
    """Hydra offers these only as flags of an application, so this runs one that has no task."""
    argv, root, output = sys.argv, logging.getLogger(), io.StringIO()
    handlers, level = list(root.handlers), root.level
    sys.argv = ["raysca", *arguments]
    try:
        with tree.activated(), contextlib.redirect_stdout(output):
            hydra.main(None, tree.name, version_base=None)(lambda config: None)()
    except SystemExit as stop:
        if stop.code:
            raise InputError("Hydra could not answer.") from None
    finally:
        sys.argv, root.handlers = argv, handlers
        root.setLevel(level)
    return message_without_passwords(output.getvalue(), [])
