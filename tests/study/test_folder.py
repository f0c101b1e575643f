"""A study's folder: nothing in it is lost or left to mislead, and it is enough to repeat the study elsewhere."""

import gzip
import pickle
import shutil

import pytest
from support.running import BARE_WORDS, FaultyTask, command, content, study, write

import raysca
from raysca.analysis.reading.sources import read_sources
from raysca.cli.main import main
from raysca.store.run_files import RunFiles
from raysca.store.study import manifest_of

ISLANDS = {"algorithms": ["sca", "mtv_sca_islands"], "budget": 600}


def test_tables_without_run_files_are_taken_back_into_the_store(tmp_path):
    study(tmp_path, **ISLANDS)
    before = content(tmp_path)
    shutil.rmtree(tmp_path / "store")
    study(tmp_path, algorithms="de")
    assert study(tmp_path, **ISLANDS).counts.finished == 0
    assert content(tmp_path) == before


def test_a_deleted_cell_is_computed_again_if_it_is_wanted_and_saved_if_not(tmp_path):
    study(tmp_path)
    for folder in (tmp_path / "store").iterdir():
        shutil.rmtree(folder)
    assert study(tmp_path, algorithms="sca").counts.finished == 3
    assert study(tmp_path, algorithms="mtv_sca").counts.finished == 0


@pytest.mark.parametrize("lost", ["study.json", "convergence.parquet"])
def test_tables_that_cannot_be_taken_back_are_not_overwritten(lost, tmp_path):
    study(tmp_path)
    shutil.rmtree(tmp_path / "store")
    (tmp_path / lost).unlink()
    before = (tmp_path / "runs.parquet").read_bytes()
    with pytest.raises(raysca.InputError, match=lost):
        study(tmp_path, algorithms="de")
    assert (tmp_path / "runs.parquet").read_bytes() == before


def test_fewer_runs_say_what_they_displace(tmp_path, caplog):
    study(tmp_path, runs=5)
    study(tmp_path, runs=6)
    assert "no longer show" not in caplog.text
    study(tmp_path, runs=2)
    assert "no longer show 8 runs" in caplog.text


def test_a_report_never_stands_beside_other_tables(tmp_path, caplog):
    study(tmp_path)
    assert main(["report", str(tmp_path), "--export", "cec"]) == 0
    own = write(tmp_path / "figures" / "mine.svg", "")
    study(tmp_path)
    assert (tmp_path / "report.html").exists()
    study(tmp_path, runs=2)
    assert [path for name in ("report.html", "tables/*.*", "figures/**/*.*") for path in tmp_path.glob(name)] == [own]
    assert "was of earlier results and is removed" in caplog.text
    assert "exports/cec is of earlier results" in caplog.text


def test_a_report_covers_a_study_and_the_sweeps_in_its_folder(tmp_path):
    for seed, folder in enumerate(["", "seed=2", "seed=3/part"], 1):
        study(tmp_path / folder, algorithms="sca", seed=seed)
    assert [len(cell.runs) for cell in read_sources([tmp_path]).cells.values()] == [9]


def test_the_id_stays_with_a_moved_folder_and_with_no_other(tmp_path):
    def id_in(folder):
        return manifest_of(study(tmp_path / folder, algorithms="sca", runs=1).study).id

    first = id_in("study")
    (tmp_path / "study").rename(tmp_path / "moved")
    shutil.copytree(tmp_path / "moved", tmp_path / "copy")
    assert id_in("moved") == first
    assert len({first, id_in("study"), id_in("copy")}) == 3


@pytest.fixture
def project(tmp_path):
    task = """
        import pathlib, sys
        HERE = pathlib.Path(__file__).parent
        sys.path.insert(0, {lib!r})
        import far_model
        files = ["data/offset.txt"]
        bounds = [(-5, 5)] * 2
        def objective(x):
            return far_model.cost(x) + float((HERE / files[0]).read_text())
    """
    walk = "import raysca\nclass Walk(raysca.Algorithm):\n    def generation(self, s):\n        yield s.uniform(3)\n"
    folder = tmp_path / "home" / "project"
    write(folder / "task.py", task.format(lib=str(tmp_path / "home" / "lib")))
    write(folder / "data" / "offset.txt", "4")
    write(folder / "walk.py", walk)
    write(tmp_path / "home" / "lib" / "far_model.py", "def cost(x):\n    return (x**2).sum()")
    shutil.copy(raysca.files.shipped.shipped("tasks") / "cvrp" / "pham8.vrp", folder / "mine.vrp")
    return folder


def test_a_folder_is_enough_to_repeat_its_study(project, tmp_path):
    words = ["algorithms=[walk.py:Walk,sca+walk.py]", "problems=[task.py,mine.vrp]", "islands.count=2", "budget=90"]
    assert command(*words, "runs=2", "workers=0", *BARE_WORDS, "out=study", cwd=project).returncode == 0
    moved = shutil.move(project / "study", tmp_path / "moved")
    shutil.rmtree(tmp_path / "home")
    assert str(tmp_path) not in (moved / "config.yaml").read_text() + (moved / "study.json").read_text()

    assert command("+experiment=moved/config.yaml", "out=again", cwd=tmp_path).returncode == 0
    assert content(tmp_path / "again") == content(moved)
    assert "All runs were stored" in command("+experiment=moved/config.yaml", "out=moved", cwd=tmp_path).stdout
    traced = command("report", moved, "--algorithms", "Walk", "--trace", "Walk", "task", "2", cwd=tmp_path)
    assert (traced.returncode, "when repeated" in traced.stdout) == (0, False)


def test_a_repetition_runs_beside_the_original_file_while_that_is_unchanged(tmp_path, capsys):
    text = "bounds = [(0, 1)]\ndef objective(x):\n    return float(open(__file__ + '.txt').read())\n"
    task = write(tmp_path / "task.py", text)
    write(tmp_path / "task.py.txt", "5")
    study(tmp_path / "first", problems=task, algorithms="sca", budget=5, runs=1)
    assert main([f"+experiment={tmp_path}/first/config.yaml", f"out={tmp_path}/second"]) == 0
    assert content(tmp_path / "second") == content(tmp_path / "first")
    task.write_text(f"{text}maximize = True\n")
    done = command("+experiment=first/config.yaml", "out=first", cwd=tmp_path)
    assert "has changed since the study. Using the study's copy" in done.stderr


@pytest.mark.parametrize("workers", [0, 2])
@pytest.mark.parametrize("fault", ["cannot be loaded", "is from another release", "is damaged"])
def test_a_useless_checkpoint_restarts_its_run(fault, workers, tmp_path, executor, caplog):
    task = FaultyTask(tmp_path)
    settings = {"problems": task.path, "algorithms": "sca", "budget": 120, "runs": 1, "checkpoint": 0}
    study(tmp_path / "whole", **settings)
    task.order("raise", after=80)
    (cell,) = manifest_of(study(tmp_path / "out", **settings).study).cells
    task.heal()
    (path,) = tmp_path.glob("out/store/*/1.checkpoint")
    if fault == "cannot be loaded":
        RunFiles(tmp_path / "out", cell).save_checkpoint(1, b"craysca.core.run\nNoSuchClass\n.")
    else:
        path.write_bytes(gzip.compress(pickle.dumps("state")) if "release" in fault else b"")
    assert not study(tmp_path / "out", executor if workers else None, **settings).failures
    assert f"run 1) {fault}" in caplog.text
    assert content(tmp_path / "out") == content(tmp_path / "whole")
