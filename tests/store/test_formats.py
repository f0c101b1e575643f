"""Studies as earlier releases stored them. These samples must never be written again."""

import shutil
from pathlib import Path

import pytest
from support.running import content, study

import raysca
from raysca.analysis.reading.sources import read_sources
from raysca.cli.main import main

SAMPLE = Path(__file__).parents[1] / "data" / "format1"


@pytest.fixture
def sample(tmp_path):
    return Path(shutil.copytree(SAMPLE, tmp_path / "study"))


def test_format_1_opens_from_its_tables_and_from_its_run_files(sample):
    loaded = raysca.load(sample)
    assert loaded.runs["value"].to_pylist() == [79.5, 78.0, 77.5, 73.0]
    assert (loaded.convergence.num_rows, loaded.islands.num_rows, loaded.shares.num_rows) == (96, 48, 20)
    for table in sample.glob("*.parquet"):
        table.unlink()
    assert content(sample) == content(SAMPLE)


def test_format_1_gives_a_report(sample):
    assert main(["report", str(sample)]) == 0
    assert "mtv_sca_islands" in (sample / "report.html").read_text()


def test_format_1_continues_without_recomputing(sample):
    before = content(sample)
    settings = {"algorithms": ["sca", {"mtv_sca_islands": {"population": 8}}], "problems": "cvrp/pham8", "budget": 24}
    assert study(sample, runs=3, **settings).counts.finished == 2
    assert study(sample, runs=2, **settings).counts.finished == 0
    assert content(sample) == before


def test_format_1_does_not_answer_for_runs_with_a_stop_rule(sample):
    settings = {"algorithms": "sca", "problems": "cvrp/pham8", "budget": 24, "runs": 2}
    assert study(sample, **settings, stop={"stall": 1}).counts.finished == 2


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLE.with_name("format1_user_files"), tmp_path / "project"))
    problems = ["task.py", "classical/f16", "engineering/spring"]
    settings = {"problems": problems, "constraints": {"policy": "death"}, "population": 6, "budget": 18, "runs": 2}
    return settings | {"algorithms": ["de", "walk.py"]}


@pytest.mark.parametrize("lost", ["nothing", "store", "study.json"])
def test_format_1_continues_with_users_files(lost, project):
    before = content("study")
    Path("study/.lock").touch()
    shutil.rmtree(Path("study", lost), ignore_errors=True)
    Path("study", lost).unlink(missing_ok=True)
    assert study("study", **project).counts.finished == 0
    assert content("study") == before
    Path("model.py").write_text("CENTRE = 1.5  # now that its code is recorded, a comment is harmless")
    assert study("study", **project).counts.finished == 0


@pytest.mark.parametrize(
    ("change", "computed"),
    [({"seed": 2}, 12), ({"budget": 19}, 12), ({"constraints": {}}, 4), ({"algorithms": {"de": {"population": 7}}}, 6)],
    ids=str,
)
def test_format_1_gives_no_runs_to_other_settings(change, computed, project):
    assert study("study", **project | change).counts.finished == computed


@pytest.mark.parametrize(("name", "computed"), [("model.py", 4), ("walk.py", 6)])
def test_format_1_gives_no_runs_to_edited_files(name, computed, project):
    Path(name).write_text(Path(name).read_text().replace("1.5", "2").replace("x + ", "x - "))
    assert study("study", **project).counts.finished == computed


def test_a_report_of_both_formats_pools_only_what_it_knows_to_be_the_same(project):
    study("new", **project | {"seed": 2})
    results = read_sources([Path("study"), Path("new")])
    assert results.algorithms == ["de", "walk (study)", "walk (new)"]
    assert "did not record the code of walk" in results.notices[1]
    study("study", **project)
    assert {len(cell.runs) for cell in read_sources([Path("study"), Path("new")]).cells.values()} == {4}


@pytest.fixture
def format2(tmp_path):
    return Path(shutil.copytree(SAMPLE.with_name("format2"), tmp_path / "study"))


def test_format_2_opens_from_its_tables_and_from_its_run_files(format2):
    before = content(format2)
    assert sorted(before[0]["value"]) == pytest.approx([-0.137, 0.1536, 0.2371, 1.11], abs=5e-3)
    assert all(table["run"] for table in before)
    for table in format2.glob("*.parquet"):
        table.unlink()
    assert content(format2) == before
    assert main(["report", str(format2)]) == 0


def test_format_2_continues_from_its_copies_of_the_users_files(format2):
    walk, task = (next(format2.glob(f"user_files/*/{name}.py")) for name in ("walk", "task"))
    settings = {"algorithms": [walk, "mtv_sca_islands"], "problems": [task, "classical/f16"], "population": 8}
    assert study(format2, budget=24, runs=2, **settings).counts.finished == 4
