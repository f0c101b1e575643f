"""The default command: run the studies that the settings describe."""

import argparse
import shlex
import sys
from pathlib import Path

from raysca.cli.main import COMMANDS, FAILED

_USAGE = "raysca [+experiment=NAME] [key=value ...] [--multirun]\n       raysca COMMAND ..."
_EPILOG = """\
examples:
  raysca +experiment=smoke
  raysca 'algorithms=[sca,mtv_sca]' 'problems=[cec2017/f3-f10,my_task.py]' 'dims=[10,30]' runs=20
  raysca +experiment=smoke algorithms.sca.a=1,1.5,2 --multirun

settings:
  +experiment         a built-in experiment, or your own .yaml file; part=NAME runs one of its parts
  algorithms          names, all, or .py files; algorithms.sca.a=1.5 sets a parameter
  problems            suites (cec2017), members (cec2017/f5), ranges (cec2017/f3-f10) or task files
  dims                a number or a list
  runs, seed          repetitions; the seed of the study
  budget, iterations  evaluations per run (100000, 1e5, 10000D), or generations instead
  population          for all algorithms; unset, each has its paper's
  constraints         .policy (feasibility, death, static, multiplicative), .tolerance, .coefficient
  islands             .count, .topology (ring, full, random), .interval, .migrants
  name, out           the study's name; its folder, results/<name> unless set
  workers             actors, one per CPU unless set; 0 runs without Ray
  evaluators          actors that share each batch of an expensive objective
  timeout, retries    seconds that one evaluation may take; further tries after a crash
  checkpoint          seconds between the checkpoints of a long run
  report, baseline    false skips the report; the algorithm that the others are tested against
  ray                 .address of a cluster, .wait for its CPUs in seconds
  tracking            .enabled, .uri, .experiment

commands:
{commands}

exit status: 0 all runs done, 1 some failed, 2 bad input, 130 interrupted
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = _USAGE
    parser.description = "Runs algorithms x problems x dimensions x repetitions. Repeat a command to continue it."
    parser.epilog = _EPILOG.format(commands="\n".join(f"  {name:<20}{text}" for name, text in COMMANDS.items()))
    parser.add_argument("settings", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("-m", "--multirun", action="store_true", help="a study for each combination of key=a,b,c")
    parser.add_argument("--config-dir", "-cd", type=Path, metavar="DIR", help="a folder with more experiment files")
    parser.add_argument("--cfg", "-c", choices=["job"], help="print the settings in full, and run nothing")


def run(arguments: argparse.Namespace) -> int:
    import yaml

    from raysca.cli.composition import studies
    from raysca.cluster.session import cluster_address
    from raysca.files.passwords import settings_without_passwords, word_without_passwords
    from raysca.study.folder import with_locations
    from raysca.study.plan import make_plan

    composed = studies(arguments.settings, arguments.multirun, arguments.config_dir)
    plans = [make_plan(with_locations(settings)) for settings in composed]
    for plan in plans:
        if plan.settings.workers != 0:
            cluster_address(plan.settings.ray.address)
    if arguments.cfg:
        shown = [settings_without_passwords(plan.written_settings()) for plan in plans]
        yaml.safe_dump_all(shown, sys.stdout, sort_keys=False, allow_unicode=True)
        return 0

    from raysca.cli.display import Display
    from raysca.cli.overview import print_overview
    from raysca.cli.summary import print_summary
    from raysca.cluster.executor import Executor
    from raysca.study.driver import run_study

    flags = ["--multirun"] if arguments.multirun else []
    flags += ["--config-dir", str(arguments.config_dir)] if arguments.config_dir else []
    command = shlex.join(["python", "-m", "raysca", *map(word_without_passwords, arguments.settings), *flags])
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
