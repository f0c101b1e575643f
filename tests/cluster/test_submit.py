"""What of a job can be told without a cluster. test_nodes.py has real jobs."""

import os
import subprocess
from pathlib import Path

import pytest
from support.mlflow_server import unused_port

from raysca.cli.main import main
from raysca.cluster.ray_job import credentials_for_job, restore_credentials
from raysca.core.errors import InfrastructureError
from raysca.files.passwords import word_without_passwords
from raysca.study.delivery import check_delivery
from raysca.study.folder import with_locations
from raysca.study.settings import settings_from

SCRIPT = Path(__file__).parents[2] / "scripts" / "submit"


@pytest.mark.parametrize("words", [[], ["http://127.0.0.1:8265"], ["127.0.0.1:6379", "runs=1"], ["runs=1", "-m"]])
def test_a_missing_address_or_study(words, capsys):
    assert main(["submit", *words]) == 2
    assert "raysca submit http://HEAD:8265" in capsys.readouterr().err


def test_the_script_passes_on_flags_and_names_a_head_that_does_not_answer(tmp_path):
    port = unused_port()
    words = [SCRIPT, f"http://me:SECRET@127.0.0.1:{port}", "--config-dir", "my", "seed=1,2", "-m"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert f"Could not submit the job to http://me@127.0.0.1:{port}" in done.stderr
    assert "SECRET" not in done.stderr


@pytest.mark.parametrize(
    "word",
    [
        "tracking.uri=http://me:a/SECRET@host",
        "++tracking.uri='http://a:SECRET@one','postgresql://two/db?password=SECRET'",
        "tracking={uri: http://me:SECRET@host}",
    ],
)
def test_credentials_travel_beside_the_entrypoint(word, monkeypatch):
    monkeypatch.setattr(os, "environ", {"MLFLOW_TRACKING_TOKEN": "$SECRET", "UNRELATED": "1"})
    variables = credentials_for_job(["runs=2", word])
    entrypoint = ["runs=2", word_without_passwords(word)]
    assert "SECRET" not in str([entrypoint, variables])
    monkeypatch.setattr(os, "environ", variables)
    assert restore_credentials(entrypoint) == ["runs=2", word]
    assert os.environ == {"MLFLOW_TRACKING_TOKEN": "$SECRET"}


def test_failed_tracking_fails_only_a_job_with_no_folder_of_its_own(tmp_path, monkeypatch):
    def placed(out):
        return with_locations(settings_from({"out": str(out), "tracking": {"uri": "http://127.0.0.1:9"}}))

    check_delivery(placed("results"), links=None)
    monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}")
    monkeypatch.setenv("HOME", str(tmp_path))
    check_delivery(placed(tmp_path / "raysca" / "results"), links=None)
    with pytest.raises(InfrastructureError, match=f"only in {tmp_path}/raysca/results"):
        check_delivery(placed("results"), links=None)
