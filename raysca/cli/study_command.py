"""The default command: run the studies that the settings describe."""

import argparse
import functools
import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from raysca.cli.main import COMMANDS, FAILED

if TYPE_CHECKING:
    from raysca.cli.composition import Composition
    from raysca.study.plan import Plan

_USAGE = "raysca [+experiment=NAME] [key=value ...] [--multirun]\n       raysca COMMAND ..."
_EPILOG = """\
examples:
  raysca +experiment=smoke
  raysca 'algorithms=[sca,mtv_sca]' 'problems=[cec2017/f3-f10,my_task.py]' 'dims=[10,30]' runs=20
  raysca +experiment=smoke algorithms.sca.a=1,1.5,2 --multirun
  raysca +experiment=smoke islands=ring 'seed=range(1,9)' hydra/launcher=submitit_slurm --multirun

settings:
  +experiment         a built-in experiment, or your own .yaml file; part=NAME runs one of its parts
  algorithms          names, all, or .py files; algorithms.sca.a=1.5 sets a parameter
  problems            suites (cec2017), members (cec2017/f5), ranges (cec2017/f3-f10) or task files
  dims                a number or a list
  runs, seed          repetitions; the seed of the study
  budget, iterations  evaluations per run (100000, 1e5, 10000D), or generations instead
  population          for all algorithms; unset, each has its paper's
  stop                .target (an error if the optimum is known), .seconds, .stall (evaluations)
  constraints         .policy (feasibility, death, static, multiplicative), .tolerance, .coefficient
  islands             .count, .topology (ring, full, random), .interval, .migrants
  name, out           the study's name; its folder, results/<name> unless set
  workers             actors, one per CPU unless set; 0 runs without Ray
  evaluators          actors that share each batch of an expensive objective
  timeout, retries    seconds that one evaluation may take; further tries after a crash
  on_error            raise, or worst to count a failed evaluation as the worst value
  checkpoint          seconds between the checkpoints of a long run
  report, baseline    false skips the report; the algorithm that the others are tested against
  ray                 .address of a cluster, .wait for its CPUs in seconds
  tracking            .enabled, .uri, .experiment

presets:
  constraints=        feasibility, death, static, multiplicative
  islands=            ring, full, random
  ray=                local, cluster, disabled
  tracking=           local, server, disabled

commands:
{commands}

exit status: 0 all runs done, 1 some failed, 2 bad input, 130 interrupted
"""
_TOPICS = ["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"]
# Short for --config-dir. They would be ambiguous now that other flags begin alike.
_ABBREVIATIONS = ["--co", "--con", "--conf", "--confi", "--config", "--config-"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = _USAGE
    parser.description = "Runs algorithms x problems x dimensions x repetitions. Repeat a command to continue it."
    parser.epilog = _EPILOG.format(commands="\n".join(f"  {name:<20}{text}" for name, text in COMMANDS.items()))
    parser.add_argument("settings", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("-m", "--multirun", action="store_true", help="a study for each combination of key=a,b,c")
    parser.add_argument("--config-dir", "-cd", type=Path, metavar="DIR", help="a folder with more configs")
    parser.add_argument(*_ABBREVIATIONS, type=Path, dest="config_dir", help=argparse.SUPPRESS)
    parser.add_argument("--config-path", "-cp", type=Path, metavar="DIR", help="the folder of your own root config")
    parser.add_argument("--config-name", "-cn", metavar="NAME", help="your root config, in place of config.yaml")
    parser.add_argument("--cfg", "-c", choices=["job", "hydra", "all"], help="print the settings, and run nothing")
    parser.add_argument("--package", "-p", metavar="KEY", help="with --cfg: only this key")
    parser.add_argument("--resolve", action="store_true", help="with --cfg: resolve interpolations")
    parser.add_argument("--info", "-i", nargs="?", const="all", choices=_TOPICS, metavar="TOPIC", help="%(choices)s")
    parser.add_argument("--shell-completion", "-sc", action="store_true", help='eval "$(raysca -sc install=bash)"')
    parser.add_argument("--hydra-help", action="store_true", help="show Hydra's own groups")
    parser.add_argument("--version", action="store_true", help="show raysca's version")
    parser.set_defaults(parser=parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        from importlib import metadata

        print(f"raysca {metadata.version('raysca')}")
        return 0

    from raysca.cli import inspection
    from raysca.cli.config_tree import ConfigTree
    from raysca.core.errors import InputError

    if (arguments.resolve or arguments.package) and not arguments.cfg:
        raise InputError("--resolve and --package go with --cfg.")
    tree = ConfigTree(arguments.config_dir, arguments.config_path, arguments.config_name)
    if arguments.shell_completion:
        print(inspection.completion_text(arguments.settings, arguments.parser), end="")
        return 0
    if arguments.hydra_help:
        print(inspection.hydra_help(tree), end="")
        return 0

    from raysca.cli.composition import compose

    composed = compose(arguments.settings, arguments.multirun, tree)
    for warning in composed.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    is_complete = all(settings.algorithms and settings.problems for settings in composed.studies)
    if arguments.info:
        print(inspection.info_text(arguments.info, tree, composed.overrides, composed.config), end="")
    elif arguments.cfg and (arguments.cfg != "job" or arguments.package or not is_complete):
        print(inspection.config_text(composed.config, arguments.cfg, arguments.package, arguments.resolve), end="")
    else:
        return _run_studies(composed, arguments)
    return 0


def _run_studies(composed: "Composition", arguments: argparse.Namespace) -> int:
    import yaml

    from raysca.cli import launchers
    from raysca.cli.summary import print_comparison_command
    from raysca.cluster.session import cluster_address
    from raysca.files.passwords import settings_without_passwords, word_without_passwords
    from raysca.study.folder import with_locations
    from raysca.study.plan import make_plan

    hydra = composed.config.hydra
    is_launched = launchers.is_wanted(hydra)
    os.environ.update(hydra.job.env_set)
    plans = [make_plan(with_locations(settings)) for settings in composed.studies]
    for plan in plans:
        if plan.settings.workers != 0:
            cluster_address(plan.settings.ray.address)
    if arguments.cfg:
        shown = [settings_without_passwords(plan.written_settings()) for plan in plans]
        yaml.safe_dump_all(shown, sys.stdout, sort_keys=False, allow_unicode=True)
        return 0

    flags = ["--multirun"] if arguments.multirun else []
    for name in ("config_dir", "config_path", "config_name"):
        if value := getattr(arguments, name):
            flags += [f"--{name.replace('_', '-')}", str(value)]
    command = shlex.join(["python", "-m", "raysca", *map(word_without_passwords, arguments.settings), *flags])
    studies = [plan.settings for plan in plans]
    if is_launched:
        status = launchers.launch(studies, hydra, functools.partial(_run_plans, command=command))
    else:
        status = _run_plans(plans, command)
    print_comparison_command(studies)
    return status


def _run_plans(plans: Sequence["Plan"], command: str) -> int:
    from raysca.cli.display import Display
    from raysca.cli.overview import print_overview
    from raysca.cli.summary import print_summary
    from raysca.cluster.executor import Executor
    from raysca.study.driver import run_study

    if len(plans) > 1:
        print_overview(plans)
    status = 0
    with Executor() as executor:
        for number, plan in enumerate(plans, 1):
            with Display(plan, f"[{number}/{len(plans)}] " if len(plans) > 1 else "") as display:
                study_result = run_study(plan, executor, display, command)
            print_summary(study_result, plan.settings)
            status = FAILED if study_result.failures else status
    return status
