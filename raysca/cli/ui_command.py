"""`raysca ui`: the MLflow UI, with the links that land on a study."""

import argparse
import contextlib
from pathlib import Path

from raysca.core.errors import InfrastructureError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", type=Path, metavar="DIR", help="a study; unless given, the latest")
    parser.add_argument("--uri", help="the MLflow store; unless given, the study's, or mlflow.db here")
    parser.add_argument("--port", type=int, help="unless given, the first free one from 5000")


def run(arguments: argparse.Namespace) -> int:
    from raysca.store.manifest import Manifest
    from raysca.tracking.address import is_server, study_uri, tracking_uri
    from raysca.tracking.ui import free_port, latest_links, serving

    manifest = Manifest.read(arguments.folder) if arguments.folder else None
    uri = study_uri(arguments.uri, manifest.settings) if manifest else tracking_uri(arguments.uri)
    links = latest_links(uri, manifest.id if manifest else None)
    port = free_port(arguments.port)
    with contextlib.ExitStack() as stack:
        server = None if is_server(uri) else stack.enter_context(serving(uri, port))
        print(f"Runs     {links.runs(port)}", flush=True)
        if links.algorithm_runs:
            print(f"Compare  {links.comparison(port)}", flush=True)
        if server:
            print("Ctrl-C stops the server.", flush=True)
            with contextlib.suppress(KeyboardInterrupt):
                raise InfrastructureError(f"The MLflow server ended with status {server.wait()}.")
    return 0
