import pickle
import shutil
import subprocess
import sys

import cloudpickle
import pytest
from support.running import study, write

import raysca
from raysca.problems.catalogue import resolve

SOUND = "bounds = [(0, 1)] * 2\ndef objective(x):\n    return x.sum()\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bounds = [(0, 1)\n", "line 1: SyntaxError"),
        (SOUND + "import nowhere\n", "line 4: ModuleNotFoundError"),
        (SOUND + "raise SystemExit\n", "line 4: SystemExit"),
        (SOUND.replace("objective", "objectiv"), "must define 'objective'.*Found 'objectiv'"),
        (SOUND.replace("(0, 1)", "(1, 0)"), "reversed"),
        (SOUND.replace("(0, 1)", "(0, float('inf'))"), "finite"),
        (SOUND + "maximise = True\n", "Did you mean 'maximize'"),
        (SOUND + "constraints = [1]\n", "constraint must be a function"),
        (SOUND + "files = ['../secret']\n", "task file's folder"),
        (SOUND + "files = ['absent.csv']\n", "absent.csv"),
        (SOUND.replace("x.sum()", "x"), "one real number per point, but returned array"),
        (SOUND.replace("return x.sum()", "x.sum()"), "but returned None at x"),
        (SOUND + "vectorized = True\n", r"must return shape \(7,\), not \(\)"),
        (SOUND.replace("sum()", "sum(axis=0)") + "vectorized = True\n", r"shape \(7,\), not \(2,\)"),
        (SOUND + "def constraints(x):\n    return x[0] < x[1]\n", "not True or False"),
    ],
)
def test_faults_name_the_file_and_the_cause_before_any_run(text, message, tmp_path):
    with pytest.raises(raysca.InputError, match=f"my task.py.*{message}"):
        study(tmp_path / "out", problems=write(tmp_path / "my task.py", text), workers=2)
    assert not (tmp_path / "out" / "store").exists()


def test_a_file_with_several_problems(tmp_path):
    text = """
        from raysca import Problem
        small = Problem([(0, 1)], sum)
        _hidden = Problem([(0, 1)], sum)
        sizes = [Problem([(0, 1)] * n, sum, name=f"d{n}") for n in (2, 3)]
    """
    path = write(tmp_path / "set.py", text)
    assert [(each.name, each.dim) for each in resolve([str(path)])] == [("set/small", 1), ("set/d2", 2), ("set/d3", 3)]
    assert raysca.problem(f"{path}:d3").dim == 3
    with pytest.raises(raysca.InputError, match="holds 3 problems"):
        raysca.problem(path)


def test_a_problem_travels_with_its_modules_and_data(tmp_path):
    folder = tmp_path / "project"
    write(folder / "model" / "__init__.py", "from .deep import SCALE")
    write(folder / "model" / "deep.py", "SCALE = 3")
    write(folder / "data" / "offset.txt", "4")
    text = """
        from pathlib import Path
        files = ["data/offset.txt"]
        bounds = [(0, 1)]
        def objective(x):
            import model
            return model.SCALE * x[0] + float((Path(__file__).parent / files[0]).read_text())
    """
    (source,) = resolve([str(write(folder / "task.py", text))])
    shutil.rmtree(folder)
    elsewhere = "import pickle, sys; print(pickle.load(sys.stdin.buffer).load().evaluate([0.5])[0][0])"
    assert subprocess.check_output([sys.executable, "-c", elsewhere], input=cloudpickle.dumps(source)) == b"5.5\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings(encoding, tmp_path):
    (tmp_path / "task.py").write_text(f"# é\n{SOUND}", encoding, newline="\r\n")
    assert raysca.problem(tmp_path / "task.py").evaluate([0.25, 0.5])[0] == [0.75]


def test_two_files_of_one_name(tmp_path):
    paths = [str(write(tmp_path / folder / "task.py", f"{SOUND}# {folder}")) for folder in "ab"]
    with pytest.raises(raysca.InputError, match="Two different problems are named 'task'"):
        resolve(paths)


@pytest.mark.parametrize(
    ("entries", "dims", "expected"),
    [
        (["cec2017/f3-f5", "CEC2017/F4"], [], [(f"cec2017/f{n}", 10) for n in (3, 4, 5)]),
        (["cec2018/f1-3"], [30], [("cec2017/f1", 30), ("cec2017/f3", 30)]),
        (
            ["classical/sphere", "classical/f14"],
            [5, 9],
            [("classical/f1", 5), ("classical/f1", 9), ("classical/f14", 2)],
        ),
        (["engineering/pressure_vessel_l240"], [10, 30], [("engineering/pressure_vessel_l240", 4)]),
    ],
)
def test_names_ranges_and_dimensions(entries, dims, expected):
    sources = pickle.loads(pickle.dumps(resolve(entries, dims)))
    assert [(each.load().name, each.load().dim) for each in sources] == expected


def test_the_sizes_of_the_suites():
    sizes = {"cec2017": 30, "cec2018": 29, "cec2019": 10, "cec2021": 10, "cec2021_b0s1r0": 10, "cec2022": 12}
    sizes |= {"classical": 24, "classical_shifted": 13, "engineering": 12, "truss": 4, "cvrp": 2}
    assert {suite: len(resolve([suite])) for suite in sizes} == sizes


@pytest.mark.parametrize(
    "helper", ["raysca.problem('classical/sphere', 2)", "raysca.Problem([(-9, 9)] * 2, lambda x: x @ x)"]
)
def test_an_objective_that_builds_on_another_problem(helper, tmp_path):
    text = f"import raysca\nbase = {helper}\n" + SOUND.replace("x.sum()", "base.evaluate(x)[0][0] + 100")
    problem = raysca.problem(write(tmp_path / "task.py", text))
    assert (problem.evaluate([0.5, 1])[0].tolist(), problem.upper.tolist()) == ([101.25], [1, 1])
    with pytest.raises(raysca.InputError, match="must define 'bounds'"):
        raysca.problem(write(tmp_path / "task.py", text.replace("bounds", "box")))


def test_problem_objects_that_build_on_the_objective(tmp_path, caplog):
    text = f"import raysca\n{SOUND}twice = raysca.Problem(bounds, lambda x: 2 * objective(x))\n"
    assert raysca.problem(write(tmp_path / "task.py", text)).evaluate([0.5, 1])[0] == [3]
    assert not caplog.text
    assert raysca.problem(write(tmp_path / "task.py", text.replace("2 * objective", "max"))).evaluate([0, 1])[0] == [1]
    assert "objective is not used" in caplog.text
