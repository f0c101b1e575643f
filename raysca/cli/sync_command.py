"""`raysca sync`: log stored studies to MLflow."""

import argparse
import contextlib
import shlex
from pathlib import Path

from raysca.cli.main import FAILED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR", help="a study's folder")
    parser.add_argument("--uri", help="the MLflow store; unless given, the one that the study was run with")


def run(arguments: argparse.Namespace) -> int:
    from raysca.cli.display import console, warnings_shown
    from raysca.cli.summary import print_links
    from raysca.files.passwords import without_password
    from raysca.store.manifest import Manifest
    from raysca.tracking.address import study_uri
    from raysca.tracking.tracker import Tracker

    uris = {folder: study_uri(arguments.uri, Manifest.read(folder).settings) for folder in arguments.folders}
    status = 0
    for folder, uri in uris.items():
        with warnings_shown(console(stderr=True)), contextlib.closing(Tracker(folder, uri)) as tracker:
            links = tracker.finish()
        if links:
            chosen = ["--uri", without_password(arguments.uri)] if arguments.uri else []
            print_links(console(), links, shlex.join(["python", "-m", "raysca", "ui", str(folder), *chosen]))
        status = status if links else FAILED
    return status
