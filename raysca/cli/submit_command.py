"""`raysca submit`: run a study as a Ray job, and show its log."""

import argparse
import shlex
import sys

from raysca.cli.main import BAD_INPUT, FAILED, INTERRUPTED
from raysca.core.errors import InfrastructureError, InputError
from raysca.files.passwords import without_password

_USAGE = "raysca submit http://HEAD:8265 [+experiment=NAME] [key=value ...] [flags]"
_EPILOG = """\
The current folder is uploaded, so the settings may name files in it. Give the results a place:
  out=/shared/folder               an absolute path that the head can see, or
  tracking.uri=http://MLFLOW:5000  a server, which gets them as artifacts
MLFLOW_TRACKING_URI, _USERNAME, _PASSWORD and _TOKEN go with the job. The exit status is the job's.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage, parser.epilog = _USAGE, _EPILOG
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    parser.set_defaults(print_help=parser.print_help)
    parser.prefix_chars = ""  # no word is a flag here: they are the job's, and keep their order


def run(arguments: argparse.Namespace) -> int:
    from raysca.cluster.submission import Job

    if {"-h", "--help"} & set(arguments.words[:2]):
        arguments.print_help()
        return 0
    if len(arguments.words) < 2 or not arguments.words[0].startswith(("http://", "https://")):
        raise InputError(f"Give the address of Ray's dashboard, and then the settings: {_USAGE}")
    address, *words = arguments.words
    job = Job(address, words)
    stop = shlex.join(["ray", "job", "stop", "--address", without_password(address), job.id])
    print(f"Submitted job {job.id}.", file=sys.stderr)
    try:
        end = job.follow(lambda lines: print(lines, end="", flush=True))
    except KeyboardInterrupt:
        print(f"The job goes on. To end it: {stop}", file=sys.stderr)
        return INTERRUPTED
    if end.stopped:
        print("The job was stopped. Finished runs are kept, and the same command continues.", file=sys.stderr)
        return INTERRUPTED
    if end.exit_code in (0, FAILED, BAD_INPUT, INTERRUPTED):  # its log has said why
        return end.exit_code
    raise InfrastructureError(f"Job {job.id} failed: {end.message}")
