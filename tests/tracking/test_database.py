"""Tracking in an embedded SQLite store."""

import json
import shutil
import signal
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pyarrow.parquet as pq
import pytest
from support.running import FaultyTask, started, study, wait_for

from raysca.cli.main import main
from raysca.files.passwords import without_password
from raysca.tracking.address import tracking_uri


def client_of(database):
    from mlflow import MlflowClient

    return MlflowClient(f"sqlite:///{database}")


def runs_of(client, name):
    return client.search_runs([client.get_experiment_by_name(name).experiment_id])


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    """Created by two studies at once, in a folder whose name a URI cannot hold as it is."""
    root = tmp_path_factory.mktemp("tracking")
    awkward = root / "what? 100%"
    words = ["algorithms=[sca,mtv_sca]", "problems=cec2017/f4-f5", "budget=1500", "runs=3", "workers=0", "report=false"]
    for folder in (awkward, root / "a", root / "b"):
        folder.mkdir()
    words.append(f"tracking.uri={awkward / 'mlflow.db'}")
    with started(*words, cwd=root / "a") as first, started(*words, "seed=2", cwd=root / "b") as second:
        assert (first.wait(180), second.wait(180)) == (0, 0)
    assert "Warning" not in (root / "a/output.txt").read_text() + (root / "b/output.txt").read_text()
    return Path(shutil.copy(awkward / "mlflow.db", root / "mlflow.db"))


def test_two_studies_on_one_new_database(database):
    runs = runs_of(client_of(database), "study")
    assert Counter(run.data.tags["raysca.kind"] for run in runs) == {"cell": 8, "algorithm": 4, "study": 2}
    assert {run.info.status for run in runs} == {"FINISHED"}


def test_what_the_runs_hold(database):
    client = client_of(database)
    table = pq.read_table(database.parent / "a/results/study/runs.parquet").to_pylist()
    errors = [row["error"] for row in table if (row["algorithm"], row["problem"]) == ("sca", "cec2017/f5")]
    runs = {run.info.run_name: run for run in runs_of(client, "study") if run.data.params.get("setting.seed") == "1"}

    cell = runs["sca cec2017/f5 D10"]
    assert sorted(cell.data.params.items())[:3] == [("algorithm", "sca"), ("dim", "10"), ("problem", "cec2017/f5")]
    assert (cell.data.params["setting.a"], cell.data.params["setting.budget"]) == ("2.0", "1500")
    assert cell.data.metrics["error_mean"] == pytest.approx(np.mean(errors))
    assert cell.data.metrics["error_std"] == pytest.approx(np.std(errors, ddof=1))
    stored = pq.read_table(Path(unquote(urlsplit(cell.info.artifact_uri).path)) / "convergence.parquet").to_pylist()
    assert {(row["algorithm"], row["problem"]) for row in stored} == {("sca", "cec2017/f5")}
    history = {metric.step: metric.value for metric in client.get_metric_history(cell.info.run_id, "convergence")}
    assert history[1500] == pytest.approx(np.median(errors))
    assert history[300] == pytest.approx(np.median([row["value"] - 500 for row in stored if row["evaluations"] == 300]))

    assert cell.data.tags["mlflow.parentRunId"] == runs["sca"].info.run_id
    assert {run.data.tags["mlflow.source.name"] for run in runs.values()} == {"raysca"}
    assert runs["sca"].data.metrics["progress"] == 1
    assert runs["sca"].data.metrics["cec2017-f5-D10/log10_error"] == pytest.approx(np.log10(np.median(errors)))
    assert runs["sca"].data.metrics["mean_rank"] + runs["mtv_sca"].data.metrics["mean_rank"] == 3
    assert runs["sca"].data.metrics["median_error/cec2017-f5-D10"] == history[1500]


def test_reruns_make_no_duplicates_and_leave_nothing_running(database, tmp_path):
    client, name = client_of(database), "it's; 100% <odd>"
    label = "a/b [x]=' OR 1"
    settings = {"tracking": {"uri": database, "experiment": name}, "algorithms": ["sca", {label: "de"}]}
    study(tmp_path, **settings)
    first = {run.info.run_name: run for run in runs_of(client, name)}
    assert len(first) == 5
    assert first[label].data.params["algorithm"] == label
    client.update_run(first["sca"].info.run_id, status="RUNNING")  # as after SIGKILL

    study(tmp_path, **settings)
    second = {run.info.run_id: run for run in runs_of(client, name)}
    assert len(second) == 5
    assert [key for key, run in first.items() if run.info.run_id not in second] == ["sca"]
    assert client.get_run(first["sca"].info.run_id).info.status == "KILLED"

    study(tmp_path, runs=4, **settings)
    assert [run.data.metrics.get("runs") for run in runs_of(client, name)].count(4) == 2
    assert len(runs_of(client, name)) == 5


def test_two_studies_at_one_path_leave_each_others_runs_alone(database, tmp_path):
    """As for two containers, each with its own results/study."""
    for algorithm in ("sca", "de"):
        study(tmp_path / "study", algorithms=algorithm, tracking={"uri": database, "experiment": "one path"})
        (tmp_path / "study").rename(tmp_path / algorithm)
    kinds = Counter(run.data.tags["raysca.kind"] for run in runs_of(client_of(database), "one path"))
    assert kinds == {"cell": 2, "algorithm": 2, "study": 2}


@pytest.mark.parametrize("shared", [False, True])
def test_a_format_1_study_takes_over_its_runs_unless_another_has_its_id(shared, database, tmp_path):
    client, name = client_of(database), f"format 1, shared {shared}"
    for sample in ("format1", "format1_user_files/study")[: 1 + shared][::-1]:
        folder = shutil.copytree(Path(__file__).parents[1] / "data" / sample, tmp_path / sample)
        manifest = json.loads((folder / "study.json").read_text()) | {"id": "one", "name": name}
        (folder / "study.json").write_text(json.dumps(manifest))
        assert main(["sync", str(folder), "--uri", str(database)]) == 0
    before = {run.info.run_id for run in runs_of(client, name)}
    settings = {"algorithms": ["sca", {"mtv_sca_islands": {"population": 8}}], "problems": "cvrp/pham8", "budget": 24}
    study(folder, runs=3, tracking={"uri": database, "experiment": name}, **settings)
    after = {run.info.run_id for run in runs_of(client, name)}
    assert (len(before - after), len(after - before)) == (0 if shared else 5, 5)


def test_a_deleted_experiment(database, tmp_path, caplog):
    client = client_of(database)
    client.delete_experiment(client.create_experiment("gone"))
    study(tmp_path, tracking={"uri": database, "experiment": "gone"})
    assert "has been deleted; logging to 'gone (2)'" in caplog.text
    assert len(runs_of(client, "gone (2)")) == 5


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_study_under_way_shows_its_progress_and_leaves_nothing_running(ending, database, tmp_path):
    client, task, name = client_of(database), FaultyTask(tmp_path), ending.name

    def runs():
        return {run.info.run_name: run for run in runs_of(client, name)} if client.get_experiment_by_name(name) else {}

    task.order("wait", after=75)  # in the third generation, so 60 of 120 evaluations are in a checkpoint
    words = ["algorithms=sca", "problems=[cec2017/f5,faulty.py]", "budget=120", "runs=1", "workers=0", "report=false"]
    with started(*words, "checkpoint=0", f"name={name}", f"tracking.uri={database}", cwd=tmp_path) as process:
        wait_for(lambda: "sca" in (found := runs()) and found["sca"].data.metrics.get("progress") == 0.75)
        algorithm, cell = runs()["sca"], runs()["sca cec2017/f5 D10"]
        assert (algorithm.info.status, cell.info.status) == ("RUNNING", "FINISHED")
        assert algorithm.data.metrics["median_error/cec2017-f5-D10"] == cell.data.metrics["error_median"]
        process.send_signal(ending)
        wait_for(lambda: runs()["sca"].info.status == "KILLED")

    if ending == signal.SIGINT:
        task.heal()
        whole = study(tmp_path / "whole", algorithms="sca", problems=task.path, budget=120, runs=1).study
        (best,) = (row["value"] for row in whole.convergence.to_pylist() if row["evaluations"] == 60)
        assert algorithm.data.metrics["faulty-D3/running_log10_error"] == pytest.approx(np.log10(best))


def test_addresses(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert tracking_uri(None) == f"sqlite:///{tmp_path}/mlflow.db"
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://me:p@ss@localhost:5000")
    assert without_password(tracking_uri(None)) == "http://me@localhost:5000"
    assert tracking_uri("sqlite:///x.db") == f"sqlite:///{tmp_path}/x.db"
