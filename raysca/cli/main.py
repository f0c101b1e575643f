"""Chooses the command, and turns errors into a few lines and an exit status."""

import argparse
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from raysca.core.errors import InfrastructureError, InputError, unknown
from raysca.files.passwords import message_without_passwords

COMMANDS = {
    "list": "show the algorithms, problems and experiments",
    "report": "make tables and figures from stored studies",
    "ui": "start the MLflow UI and print the link to the runs",
    "sync": "log a stored study to MLflow",
    "submit": "run a study as a job on a Ray cluster",
    "check": "evaluate given design values on a problem",
}
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See {self.prog} --help.")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label may not fit the terminal's encoding
    handlers = {number: signal.signal(number, _interrupt) for number in _stop_signals()}
    try:
        return _dispatch(words or ["--help"])
    except (InputError, InfrastructureError) as error:
        print(f"Error: {message_without_passwords(str(error), words)}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except KeyboardInterrupt:
        print("Interrupted. Finished runs are kept, and the same command continues.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # as with `raysca list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _stop_signals() -> list[signal.Signals]:
    """Those that would end the process without any clean-up. Under nohup, SIGHUP stays ignored."""
    return [number for number in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(number) == signal.SIG_DFL]


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def _dispatch(words: list[str]) -> int:
    name = "study"
    if words[0] in COMMANDS:
        name = words.pop(0)
    elif "=" not in words[0] and words[0][:1].isalpha():
        raise InputError(f"{unknown('command', words[0], COMMANDS)} Settings are written key=value.")
    command = importlib.import_module(f"raysca.cli.{name}_command")
    prog = "raysca" if name == "study" else f"raysca {name}"
    parser = _Parser(prog, description=COMMANDS.get(name), formatter_class=argparse.RawDescriptionHelpFormatter)
    command.add_arguments(parser)
    return command.run(parser.parse_intermixed_args(words))
