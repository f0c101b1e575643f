"""The links to studies that are logged already: to one, or to a comparison of several."""

import contextlib
import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from raysca.core.errors import InfrastructureError, InputError
from raysca.files.passwords import without_password
from raysca.tracking import views
from raysca.tracking.address import KIND_TAG, STUDY_TAG, Links, sqlite_path, tag_query, view_key
from raysca.tracking.connection import connect, search

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run


def latest_links(uri: str, study_id: str | None) -> Links:
    """The links of one study, or of the one computed last."""
    with _opened(uri) as (client, experiments):
        query = tag_query({STUDY_TAG: study_id}) if study_id else f"tags.`{STUDY_TAG}` LIKE '%'"
        if not (latest := next(search(client, experiments, query), None)):
            raise InputError(f"{without_password(uri)} has no runs of that study yet. Log them with the sync command.")
        experiment, found_id = latest.info.experiment_id, latest.data.tags[STUDY_TAG]
        has_views = views.saved_view(client.get_experiment(experiment), view_key("curves", found_id)) is not None
        return Links(uri, [experiment], [found_id], has_views)


def compare_studies(uri: str, folders: dict[str, Path]) -> Links:
    """Saves a view of the algorithms of these studies, by their ids, and makes their lines tell them apart."""
    names = _distinct_names(list(folders.values()))
    with _opened(uri) as (client, experiments):
        runs: list[tuple[Run, str]] = []
        charts: dict[str, views.Chart] = {}
        for (study_id, folder), name in zip(folders.items(), names, strict=True):
            query = tag_query({STUDY_TAG: study_id, KIND_TAG: "algorithm"})
            own = list(search(client, experiments, query))[::-1]
            experiment = client.get_experiment(own[0].info.experiment_id) if own else None
            view = experiment and views.saved_view(experiment, view_key("curves", study_id))
            if not view:
                raise InputError(
                    f"{without_password(uri)} lacks the curves of {folder}. Log them with the sync command."
                )
            runs += [(run, name) for run in own]
            charts |= {chart.metric: chart for chart in views.charts_in(view)}
        _tell_apart(client, runs)
        run_ids = ", ".join(f"'{run.info.run_id}'" for run, _ in runs)
        # Ranks among different rivals cannot be compared.
        view = views.chart_view(f"attributes.run_id IN ({run_ids})", list(charts.values()), by_rank=False)
        involved = sorted({run.info.experiment_id for run, _ in runs})
        for experiment_id in involved:
            views.save_view(client, experiment_id, view_key("curves", *folders), ", ".join(names)[:100], view)
        return Links(uri, involved, list(folders), has_views=True)


@contextlib.contextmanager
def _opened(uri: str) -> Iterator[tuple["MlflowClient", list[str]]]:
    """A client, and the ids of all experiments."""
    if (database := sqlite_path(uri)) and not database.exists():
        raise InputError(f"There is no {database}. Run a study first, or name its folder.")
    try:
        client = connect(uri)
        yield client, [experiment.experiment_id for experiment in client.search_experiments()]
    except InputError:
        raise
    except Exception as error:
        raise InfrastructureError(f"Cannot use MLflow at {without_password(uri)} ({type(error).__name__}).") from error


def _distinct_names(folders: list[Path]) -> list[str]:
    """The shortest that tell them apart: a=1.5 for a sweep's algorithms.sca.a=1.5, the name, or more of the path."""
    whole = [folder.name for folder in folders]
    short = [re.sub(r"[\w.]+\.(?=\w+=)", "", name) for name in whole]
    for names in (short, whole):
        if len(set(names)) == len(folders):
            return names
    paths = [folder.resolve() for folder in folders]
    return [str(path.relative_to(os.path.commonpath(paths))) for path in paths]


def _tell_apart(client: "MlflowClient", runs: list[tuple["Run", str]]) -> None:
    """A legend shows only names and colours. Those that differ already stay."""
    labels = Counter(run.data.params["algorithm"] for run, _ in runs)
    colours = Counter(run.data.tags.get(views.COLOUR_TAG) for run, _ in runs)
    for run, study_name in reversed(runs):
        label, colour = run.data.params["algorithm"], run.data.tags.get(views.COLOUR_TAG)
        if labels[label] > 1 and run.info.run_name == label:
            client.update_run(run.info.run_id, name=f"{label} ({study_name})"[:250])
        rarest = min(views.COLOURS, key=colours.__getitem__)
        if colours[colour] > colours[rarest] + 1:
            client.set_tag(run.info.run_id, views.COLOUR_TAG, rarest)
            colours.update({colour: -1, rarest: 1})
