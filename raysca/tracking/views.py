"""Saved views of MLflow's UI. They choose the columns and the charts, which a link alone cannot.

A view is an experiment's tag, written here as the UI's own "Save as new view" writes it. That format is not
documented, so only this file knows it. A UI that cannot read a view says so and shows the plain table.
"""

import base64
import json
import time
import zlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from raysca.store.manifest import ProblemInfo
from raysca.tracking.curves import Series, chart_key, median_key

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Experiment

View = dict[str, Any]

COLOUR_TAG = "mlflow.runColor"  # without it a run's colour is random, and two of seven lines often share one
COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"),
    *("#7B3FBF", "#99CC77", "#8C564B", "#E6194B", "#2233AA", "#AAAAAA", "#225544"),
)
_TAG_PREFIX = "mlflow.sharedViewState."
_COMPRESSED = "deflate;"
_MEDIANS = "Medians"
_RUNNING = "Long runs"
_PROBLEM_COLUMNS = 3
_WIDE_RANGE = 100  # values that span this factor get a logarithmic axis


@dataclass(frozen=True)
class Chart:
    metric: str
    section: str
    scale: str = "linear"


def charts_of(problems: list[ProblemInfo], metrics: list[dict[str, Series]]) -> list[Chart]:
    """One for each problem, and one for its long runs. `metrics` has those of each algorithm."""
    medians = []
    for problem in problems:
        values = [value for curves in metrics for _, value in curves.get(chart_key(problem), [])]
        is_wide = problem.optimum is None and values and 0 < _WIDE_RANGE * min(values) < max(values)
        medians.append(Chart(chart_key(problem), _MEDIANS, "log" if is_wide else "linear"))
    return medians + [Chart(chart_key(problem, running=True), _RUNNING) for problem in problems]


def table_view(query: str, problems: list[ProblemInfo], first_metric: str, oldest_first: bool) -> View:
    """MLflow nests runs only while they are sorted by their start."""
    metrics = [first_metric, "mean_rank", "error_median", "value_median", *map(median_key, problems[:_PROBLEM_COLUMNS])]
    # In pixels. A result that is cut short loses its exponent.
    widths = {f"metrics.`{key}`": 110 if key in ("progress", "mean_rank") else 230 for key in metrics}
    first, *others = *widths, "attributes.`Source`", "attributes.`Version`"
    name = "attributes.`Run Name`"
    return {
        "searchFilter": query,
        "orderByKey": "attributes.start_time",
        "orderByAsc": oldest_first,
        "selectedColumns": [first, *others],
        "columnOrder": [name, first, "duration", *others],
        "columnWidths": widths | {name: 300},
    }


def chart_view(query: str, charts: list[Chart], by_rank: bool) -> View:
    """The legends list the algorithms by rank, or by name."""
    cards = [
        {
            "type": "LINE",
            "uuid": chart.metric,
            "metricKey": chart.metric,
            "metricSectionId": chart.section,
            "scaleType": chart.scale,
            "xAxisKey": "step",
            "xAxisScaleType": "linear",
            "lineSmoothness": 0,
            "displayPoints": chart.section == _RUNNING,
        }
        for chart in charts
    ]
    layout = {"display": True, "columns": 1, "cardHeight": 440}  # side by side, a laptop would cut the titles
    sections = [{"uuid": name, "name": name, **layout} for name in (_MEDIANS, _RUNNING)]
    return {
        "searchFilter": query,
        "orderByKey": "metrics.`mean_rank`" if by_rank else "tags.`mlflow.runName`",
        "orderByAsc": True,
        "runsHiddenMode": "SHOW_ALL",
        "compareRunCharts": cards,
        "compareRunSections": sections,
        "isAccordionReordered": True,  # so that the sections which MLflow adds come after these
    }


def charts_in(view: View) -> list[Chart]:
    """Those of `chart_view`. A user may have added others."""
    cards = [card for card in view["compareRunCharts"] if card["uuid"] == card.get("metricKey")]
    return [Chart(card["metricKey"], card["metricSectionId"], card["scaleType"]) for card in cards]


def save_view(client: "MlflowClient", experiment: str, key: str, name: str, view: View) -> None:
    state = _COMPRESSED + base64.b64encode(zlib.compress(json.dumps(view).encode())).decode()
    envelope = {"name": name, "createdAt": int(time.time() * 1000), "state": state}
    client.set_experiment_tag(experiment, _TAG_PREFIX + key, json.dumps(envelope))


def saved_view(experiment: "Experiment", key: str) -> View | None:
    try:
        state = json.loads(experiment.tags[_TAG_PREFIX + key])["state"]
        return json.loads(zlib.decompress(base64.b64decode(state.removeprefix(_COMPRESSED))))
    except (KeyError, ValueError, zlib.error):  # there is none, or the UI has written it anew in another form
        return None
