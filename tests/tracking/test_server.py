"""Tracking on an MLflow server, which may be down, and its UI in a browser."""

import json
import re
import shlex
import signal

import pytest
from support.browser import page
from support.mlflow_server import Relay, unused_port
from support.running import command, content, started, study, wait_for, write

from raysca.cli.main import main

LABEL = "<b>it's</b> `de` *2* [a](b)"


@pytest.fixture(scope="module")
def ui(tmp_path_factory):
    """`raysca ui` on a study with a report. Yields the links that it printed."""
    folder = tmp_path_factory.mktemp("ui")
    write(folder / "study.yaml", json.dumps({"algorithms": ["sca", "mtv_sca", {LABEL: "de"}]}))
    words = ["+experiment=study.yaml", "problems=[cec2017/f5,cec2017/f10]", "budget=3000", "runs=3", "workers=0"]
    assert command(*words, cwd=folder).returncode == 0
    with started("ui", "--port", unused_port(), cwd=folder) as process:
        wait_for(lambda: "Ctrl-C" in (folder / "output.txt").read_text() or process.poll() is not None)
        yield dict(re.findall(r"(\w+) +(http\S+)", (folder / "output.txt").read_text()))
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0


@pytest.fixture
def relay(ui):
    with Relay(int(re.search(r":(\d+)/", ui["Runs"])[1])) as relay:
        yield relay


def runs_on(uri, name):
    from mlflow import MlflowClient

    client = MlflowClient(uri)
    return client, client.search_runs([client.get_experiment_by_name(name).experiment_id])


def test_a_server_that_is_down_from_the_start(relay, tmp_path, caplog):
    study_result = study(tmp_path / "out", name="late", tracking={"uri": f"http://127.0.0.1:{unused_port()}"})
    assert (study_result.links, study_result.counts.finished) == (None, 6)
    assert "connection refused" in caplog.messages[0]
    assert f"raysca sync {tmp_path / 'out'}" in caplog.messages[1]

    assert main(["sync", str(tmp_path / "out"), "--uri", relay.uri]) == 0
    client, runs = runs_on(relay.uri, "late")
    assert len(runs) == 5
    (whole,) = (run for run in runs if run.data.tags["raysca.kind"] == "study")
    (tmp_path / "fetched").mkdir()
    client.download_artifacts(whole.info.run_id, "", str(tmp_path / "fetched"))
    assert content(tmp_path / "fetched") == content(tmp_path / "out")


def test_a_server_that_goes_down_midway(relay, tmp_path, caplog):
    relay.fail_at = b'"key": "convergence"'  # amid the first cell
    study_result = study(tmp_path, name="midway", tracking={"uri": relay.uri})
    assert (study_result.links, study_result.counts.finished) == (None, 6)
    assert "Cannot log to MLflow" in caplog.text

    relay.fail_at, relay.up = None, True
    assert [run.info.status for run in runs_on(relay.uri, "midway")[1]] == ["RUNNING"] * 3
    assert main(["sync", str(tmp_path)]) == 0
    assert [run.info.status for run in runs_on(relay.uri, "midway")[1]] == ["FINISHED"] * 5


def test_the_first_link_lands_on_a_row_per_algorithm(ui):
    with page() as browser:
        browser.goto(ui["Runs"])
        browser.get_by_text("study: report and results").wait_for()
        ranks = browser.locator('.ag-cell[col-id="metrics.`mean_rank`"]')
        ranks.nth(3).wait_for()
        assert ranks.count() == 4
        assert sum(float(text) for text in ranks.all_inner_texts() if text != "-") == 1 + 2 + 3

        browser.get_by_role("link", name=LABEL).click()
        description = browser.locator("p", has_text="on 2 problems, with 3 runs on each.")
        assert description.inner_text().startswith(f"{LABEL} on 2 problems")


def curves_in_the_first_chart(browser, link, title, count):
    browser.goto(link)
    heading = browser.get_by_role("heading", name=re.compile(r"-D\d+")).first
    assert heading.inner_text() == title
    assert heading.evaluate("element => element.scrollWidth <= element.clientWidth")  # not cut short
    curves = browser.locator(".js-plotly-plot").first.locator(".scatterlayer .js-line")
    curves.nth(count - 1).wait_for(state="attached")
    return {curve.get_attribute("d") for curve in curves.all()}


def test_the_second_link_lands_on_the_curves_of_one_study_or_several(ui, relay, tmp_path, capsys):
    words = ["algorithms=sca", "problems=cec2017/f5", "budget=600", "runs=1", "workers=0", "report=false"]
    assert main([*words, f"out={tmp_path}", f"tracking.uri={relay.uri}", "seed=1,2", "-m"]) == 0
    (printed,) = re.findall(r"^Studies +python -m raysca (.*)", capsys.readouterr().out, re.MULTILINE)
    assert main(shlex.split(printed)) == 0
    both = capsys.readouterr().out.split()[1]
    with page() as browser:
        assert len(curves_in_the_first_chart(browser, ui["Compare"], "cec2017-f5-D10/log10_error", 3)) == 3
        assert len(curves_in_the_first_chart(browser, both, "cec2017-f5-D10/log10_error", 2)) == 2
        browser.get_by_role("link", name="sca (seed=2)").wait_for()
