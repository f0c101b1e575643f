"""What the MLflow runs of a study hold. The logging is done in this process, which is quicker."""

import json
import math
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs

import pytest
from support.running import study, write
from support.studies import write_study

from raysca.cli.main import main
from raysca.store.manifest import Manifest, ProblemInfo
from raysca.tracking.connection import connect
from raysca.tracking.finding import compare_studies, latest_links
from raysca.tracking.study_logger import StoppedError, StudyLogger

PARENT, DESCRIPTION = "mlflow.parentRunId", "mlflow.note.content"


class Store:
    def __init__(self, uri, experiment):
        self.uri, self.experiment, self.client = uri, experiment, connect(uri)

    def write_study(self, folder, values, problems=(), **options):
        settings = {"tracking": {"uri": self.uri, "experiment": self.experiment}, "islands": {"count": 1}}
        write_study(folder, values, problems, baseline=None, **settings, **options)
        manifest = Manifest.read(folder)
        manifest.settings["runs"] = manifest.cells[0].runs
        replace(manifest, id=f"{self.experiment}-{folder.name}").write(folder)

    def log(self, folder):
        return StudyLogger(folder, self.uri, must_stop=lambda: False).log_study()

    def runs(self, query=""):
        found = self.client.search_runs([self.client.get_experiment_by_name(self.experiment).experiment_id], query)
        by_name = {run.info.run_name: run for run in found}
        assert len(by_name) == len(found)
        return by_name

    def history(self, run, key):
        return sorted([metric.step, metric.value] for metric in self.client.get_metric_history(run.info.run_id, key))

    def everything(self):
        runs = self.runs().values()
        return [(run.to_dictionary(), [self.history(run, key) for key in run.data.metrics]) for run in runs]

    def parents(self):
        runs = self.runs()
        names = {run.info.run_id: name for name, run in runs.items()}
        return {name: names[run.data.tags[PARENT]] for name, run in runs.items() if PARENT in run.data.tags}


@pytest.fixture
def store(tmp_path_factory, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # connecting changes it
    return Store(f"sqlite:///{tmp_path_factory.getbasetemp() / 'logged_runs.db'}", tmp_path.name)


def test_the_charted_curve_of_each_kind_of_problem(store, tmp_path):
    problems = [
        ProblemInfo("cec/f1", 10, 100.0, error_floor=1e-8),
        ProblemInfo("cec/f1", 30, 100.0, error_floor=1e-8),
        ProblemInfo("solved", 2, 0.0),
        ProblemInfo("beaten", 2, 1000.0),
        ProblemInfo("profit", 2, 50.0, maximize=True),
        ProblemInfo("open", 2, maximize=True),
        ProblemInfo("infeasible", 2, 0.0),
    ]
    results = [[100.0], [1100.0], [0.0], [999.0], [40.0], [-7.0], [(1.0, 0.5)]]
    row = {(problem.name, problem.dim): result for problem, result in zip(problems, results, strict=True)}
    store.write_study(tmp_path / "out", {"sca": row}, problems)
    store.log(tmp_path / "out")

    runs = store.runs()
    charted = {
        key: value for key, value in runs["sca"].data.metrics.items() if key.endswith(("/log10_error", "/value"))
    }
    assert charted == pytest.approx(
        {
            "cec-f1-D10/log10_error": -8,
            "cec-f1-D30/log10_error": 3,
            "solved-D2/log10_error": -16,
            "beaten-D2/log10_error": -13,
            "profit-D2/log10_error": 1,
            "open-D2/value": -7,
        }
    )
    curve = store.history(runs["sca"], "profit-D2/log10_error")
    assert (curve[0][0], curve[-1][0]) == (30, 1000)
    assert dict(curve) == pytest.approx({step: math.log10(10 + 1000 * (1 - step / 1000) ** 6) for step, _ in curve})
    assert "no feasible result in 1 run" in runs["sca infeasible D2"].data.tags[DESCRIPTION]


def test_durations_are_those_of_the_runs_and_the_cells_start_last(store, tmp_path):
    store.write_study(tmp_path / "out", {"sca": {"f": [1.0] * 3, "g": [1.0] * 3}})  # 10 ms a run
    for path in tmp_path.glob("out/store/*/*.json.gz"):
        os.utime(path, (1e9, 1e9))
    store.log(tmp_path / "out")
    runs = {name: run.info for name, run in store.runs().items()}
    durations = {name: info.end_time - info.start_time for name, info in runs.items()}
    assert durations == {"sca f D2": 30, "sca g D2": 30, "sca": 60, "out: report and results": 60}
    assert runs["out: report and results"].start_time < runs["sca"].start_time < runs["sca f D2"].start_time == 1e12


def test_cells_follow_their_algorithm_or_become_earlier_ones(store, tmp_path):
    both = {"sca": {"f": [1.0]}, "de": {"f": [2.0]}}
    for values, parent_of_de in ((both, "de"), ({"sca": both["sca"]}, "earlier settings"), (both, "de")):
        store.write_study(tmp_path / "out", values)
        store.log(tmp_path / "out")
        assert store.parents() == {"sca f D2": "sca", "de f D2": parent_of_de}
        assert len(store.runs()) == 5


def test_runs_of_the_first_release_keep_all_they_have_and_gain_the_nesting(store, tmp_path):
    """format1_runs.json holds what that release logged of this study."""
    from mlflow.entities import Metric, Param

    released = json.loads(Path(__file__).with_name("format1_runs.json").read_text())
    experiment = store.client.create_experiment(store.experiment)
    for old in released:
        old["id"] = store.client.create_run(experiment, tags=old["tags"]).info.run_id
        metrics = [Metric(key, value, 1, step) for key, series in old["metrics"].items() for step, value in series]
        store.client.log_batch(old["id"], metrics, [Param(*item) for item in old["params"].items()])
        store.client.set_terminated(old["id"])
    folder = shutil.copytree(Path(__file__).parents[1] / "data/format1", tmp_path / "format1")
    manifest = json.loads((folder / "study.json").read_text()) | {"name": store.experiment}
    (folder / "study.json").write_text(json.dumps(manifest))
    assert "searchFilter=" in latest_links(store.uri, manifest["id"]).comparison()

    store.log(folder)
    runs = store.runs()
    assert len(runs) == len(released)
    for old in released:
        run = runs[old["tags"]["mlflow.runName"]]
        assert (run.info.run_id, run.info.status, run.data.params) == (old["id"], "FINISHED", old["params"])
        assert run.data.tags.items() >= old["tags"].items()
        assert {key: store.history(run, key) for key in old["metrics"]} == old["metrics"]
    nested = {"sca cvrp/pham8 D8": "sca", "mtv_sca_islands cvrp/pham8 D8": "mtv_sca_islands"}
    assert store.parents() == nested
    assert "cvrp-pham8-D8/log10_error" in runs["sca"].data.metrics
    assert "viewStateShareKey=" in latest_links(store.uri, manifest["id"]).comparison()
    before = store.everything()
    store.log(folder)
    assert store.everything() == before

    # Continued with a rival, and with a checkpoint after every generation.
    algorithms = ["sca", {"mtv_sca_islands": {"population": 8}}, {"de": {"population": 8}}]
    settings = {"algorithms": algorithms, "problems": "cvrp/pham8", "budget": 24, "runs": 2, "checkpoint": 0}
    study(folder, tracking={"uri": store.uri, "experiment": store.experiment}, **settings)
    assert store.parents() == nested | {"de cvrp/pham8 D8": "de"}
    cell = store.runs("tags.`raysca.kind` = 'cell' and params.algorithm = 'sca' and metrics.runs = 2")
    assert [run.info.run_id for run in cell.values()] == [runs["sca cvrp/pham8 D8"].info.run_id]


def test_a_new_study_has_all_that_the_first_release_logged(store, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "data/format1", tmp_path / "format1")
    replace(Manifest.read(folder), name=store.experiment).write(folder)
    store.log(folder)
    runs = store.runs()
    for old in json.loads(Path(__file__).with_name("format1_runs.json").read_text()):
        run = runs[old["tags"]["mlflow.runName"]]
        assert run.data.params == old["params"]
        assert run.data.tags.items() >= old["tags"].items()
        assert {key: store.history(run, key) for key in old["metrics"]} == old["metrics"]


def test_logging_that_is_stopped_leaves_nothing_running(store, tmp_path):
    store.write_study(tmp_path / "out", {"sca": {"f": [1.0], "g": [1.0]}})
    study_logger = StudyLogger(tmp_path / "out", store.uri, must_stop=lambda: len(store.runs()) == 2)
    with pytest.raises(StoppedError):
        study_logger.log_study()
    study_logger.kill_open_runs()
    assert {name: run.info.status for name, run in store.runs().items()} == {"sca": "KILLED", "sca f D2": "FINISHED"}
    store.log(tmp_path / "out")
    assert store.parents() == {"sca f D2": "sca", "sca g D2": "sca"}


def test_a_store_that_refuses_the_views_still_gets_the_study(store, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("mlflow.utils.validation.MAX_EXPERIMENT_TAG_VAL_LENGTH", 100)
    store.write_study(tmp_path / "out", {"sca": {"f": [1.0]}})
    query = parse_qs(store.log(tmp_path / "out").comparison().partition("?")[2])
    assert "refused the study's views" in caplog.text
    assert (list(store.runs(*query["searchFilter"])), query["compareRunsMode"]) == (["sca"], ["CHART"])


def test_a_description_has_no_password(store, tmp_path):
    store.write_study(tmp_path / "out", {"sca": {"f": [1.0]}})
    command = "raysca tracking.uri=http://me:SECRET@host " + "x" * 9000  # format 1 kept some
    replace(Manifest.read(tmp_path / "out"), command=command).write(tmp_path / "out")
    store.log(tmp_path / "out")
    assert "`raysca tracking.uri=http://me@host xxx" in store.runs()["sca"].data.tags[DESCRIPTION]
    assert "SECRET" not in str(store.everything())


def test_compared_studies_differ_in_names_and_colours(store, tmp_path, capsys):
    folders = [tmp_path / "sweep" / f"algorithms.sca.a={a}" for a in (1.5, 2)]
    for folder, rival in zip(folders, ("de", "pso"), strict=True):
        store.write_study(folder, {"sca": {"f": [1.0]}, rival: {"f": [2.0]}})
    store.log(folders[0])
    assert main(["ui", str(tmp_path / "sweep")]) == 2
    assert f"lacks the curves of {folders[1]}" in capsys.readouterr().err
    store.log(folders[1])
    for _ in range(2):
        compare_studies(store.uri, {Manifest.read(folder).id: folder for folder in folders})
        store.log(folders[0])
    runs = store.runs("tags.`raysca.kind` = 'algorithm'")
    assert runs.keys() == {"sca (a=1.5)", "sca (a=2)", "de", "pso"}
    assert len({run.data.tags["mlflow.runColor"] for run in runs.values()}) == 4


def test_the_source_and_commit_of_a_script_are_its_own(tmp_path):
    def git(*words):
        identity = ["-c", "user.name=me", "-c", "user.email=me@example.org"]
        return subprocess.check_output(["git", *identity, *words], cwd=script.parent, text=True).strip()

    def tags(from_command_line, cwd):
        return json.loads(subprocess.check_output([sys.executable, script, from_command_line], cwd=cwd))

    text = """
        import json, sys
        from raysca.tracking.origin import origin_tags
        print(json.dumps(origin_tags(sys.argv[1] == "yes")))
    """
    script = write(tmp_path / "project" / "my study.py", text)
    git("init", "-b", "trial")
    git("commit", "--allow-empty", "-m", "start")
    commit = {"mlflow.source.git.commit": git("rev-parse", "HEAD"), "mlflow.source.git.branch": "trial"}
    assert tags("no", tmp_path).items() >= (commit | {"mlflow.source.name": str(script)}).items()
    assert tags("yes", script.parent).items() >= (commit | {"mlflow.source.name": "raysca"}).items()
    assert not tags("yes", tmp_path).keys() & commit.keys()
