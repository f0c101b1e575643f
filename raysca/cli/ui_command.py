"""`raysca ui`: the MLflow UI, with the links that land on a study or compare several."""

import argparse
import contextlib
from pathlib import Path

from raysca.core.errors import InfrastructureError, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    which = "a study, several to compare, or a sweep's folder; unless given, the latest study"
    parser.add_argument("folders", nargs="*", type=Path, metavar="DIR", help=which)
    parser.add_argument("--uri", help="the MLflow store; unless given, the study's, or mlflow.db here")
    parser.add_argument("--port", type=int, help="unless given, the first free one from 5000")


def run(arguments: argparse.Namespace) -> int:
    from raysca.store.manifest import Manifest
    from raysca.tracking.address import is_server, study_uri, tracking_uri
    from raysca.tracking.finding import compare_studies, latest_links
    from raysca.tracking.ui import free_port, serving

    manifests = {folder: Manifest.read(folder) for given in arguments.folders for folder in _studies_in(given)}
    folders = {manifest.id: folder.absolute() for folder, manifest in manifests.items()}
    if len(folders) < len({folder.resolve() for folder in manifests}):
        raise InputError("To MLflow, two of these folders are one study. Repeat the copy's command to part them.")
    uris = {study_uri(arguments.uri, manifest.settings) for manifest in manifests.values()}
    if len(uris) > 1:
        raise InputError("These studies are in different MLflow stores. Sync them to one, and name it with --uri.")
    uri = uris.pop() if uris else tracking_uri(arguments.uri)
    links = compare_studies(uri, folders) if len(folders) > 1 else latest_links(uri, next(iter(folders), None))
    port = free_port(arguments.port)
    with contextlib.ExitStack() as stack:
        server = None if is_server(uri) else stack.enter_context(serving(uri, port))
        if len(folders) <= 1:
            print(f"Runs     {links.runs(port)}", flush=True)
        print(f"Compare  {links.comparison(port)}", flush=True)
        if not links.has_views:
            print("For nested runs and logarithmic curves, log the study again with the sync command.", flush=True)
        if server:
            print("Ctrl-C stops the server.", flush=True)
            with contextlib.suppress(KeyboardInterrupt):
                raise InfrastructureError(f"The MLflow server ended with status {server.wait()}.")
    return 0


def _studies_in(folder: Path) -> list[Path]:
    """The folder itself, or the jobs of a sweep and the parts of an experiment that it holds."""
    from raysca.store.manifest import MANIFEST

    if (folder / MANIFEST).exists():
        return [folder]
    inner = [*folder.glob(f"*/{MANIFEST}"), *folder.glob(f"*/*/{MANIFEST}")]
    return sorted(manifest.parent for manifest in inner) or [folder]
