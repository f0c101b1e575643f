"""Tracking on an MLflow server, which may be down, and its UI in a browser."""

import re
import signal

import pytest
from support.browser import page
from support.mlflow_server import Relay, unused_port
from support.running import command, content, started, study, wait_for

from raysca.cli.main import main


@pytest.fixture(scope="module")
def ui(tmp_path_factory):
    """`raysca ui` on a study with a report. Yields the links that it printed."""
    folder = tmp_path_factory.mktemp("ui")
    words = ["algorithms=[sca,mtv_sca,de]", "problems=cec2017/f5", "budget=3000", "runs=3", "workers=0"]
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
    relay.fail_at = b'"value": "mtv_sca"'  # amid the second run
    study_result = study(tmp_path, name="midway", tracking={"uri": relay.uri})
    assert (study_result.links, study_result.counts.finished) == (None, 6)
    assert "Cannot log to MLflow" in caplog.text

    relay.fail_at, relay.up = None, True
    assert sorted(run.info.status for run in runs_on(relay.uri, "midway")[1]) == ["FINISHED", "RUNNING"]
    assert main(["sync", str(tmp_path)]) == 0
    assert [run.info.status for run in runs_on(relay.uri, "midway")[1]] == ["FINISHED"] * 5


def test_the_links_land_on_the_runs_and_curves_overlay(ui):
    with page() as browser:
        browser.goto(ui["Runs"])
        browser.get_by_text("study: report and results").wait_for()
        browser.get_by_text("sca cec2017/f5 D10", exact=True).wait_for()

        browser.goto(ui["Compare"])
        browser.get_by_text("Comparing 3 Runs").first.wait_for()
        browser.locator(".parcoords .axis-title", has_text="mean_rank").wait_for()
        browser.get_by_role("link", name="median_error/cec2017-f5-D10").click()
        curves = browser.locator(".scatterlayer .trace .js-line")
        curves.nth(2).wait_for(state="attached")
        assert len({curve.get_attribute("d") for curve in curves.all()}) == 3
