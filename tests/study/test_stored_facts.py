"""What a study stores is what was asked for and what was computed."""

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support.running import FaultyTask, content, study

import raysca
from raysca.store.study import manifest_of


def test_each_repetition_problem_and_dimension_has_a_seed_of_its_own_that_algorithms_share(tmp_path):
    runs = study(tmp_path, problems="cec2017/f4-f5", dims=[10, 30], budget=5).study.runs.to_pylist()
    seeds = {label: [row["seed"] for row in runs if row["algorithm"] == label] for label in ("sca", "mtv_sca")}
    assert seeds["sca"] == seeds["mtv_sca"]
    assert len(set(seeds["sca"])) == 12


def test_the_budget_follows_the_dimension(tmp_path):
    runs = study(tmp_path, algorithms="sca", dims=[10, 30], budget="3D", runs=1).study.runs
    assert runs["evaluations"].to_pylist() == [30, 90]


def test_the_constraint_settings_reach_the_runs(tmp_path):
    problem = raysca.Problem([(0, 1)], sum, constraints=lambda x: 0.5 - x[0])
    study_result = study(tmp_path, algorithms="de", problems=problem, runs=1, constraints={"tolerance": 0.25})
    assert study_result.study.runs["value"].to_pylist() == pytest.approx([0.25], abs=1e-3)


def test_an_algorithms_own_population_beats_the_studys(tmp_path):
    study_result = study(
        tmp_path, algorithms={"sca": {"population": 7}, "de": None}, population=9, iterations=1, budget=None
    )
    assert study_result.study.runs["evaluations"].to_pylist() == [14] * 3 + [18] * 3


def test_a_problems_optimum_and_error_floor_are_recorded(tmp_path):
    (problem,) = manifest_of(study(tmp_path, budget=1).study).problems
    assert (problem.optimum, problem.error_floor) == (500, 1e-8)


def test_a_large_study_is_tabulated_whole(tmp_path):
    assert study(tmp_path, algorithms="sca", budget=1, runs=501).study.runs["run"].to_pylist() == list(range(1, 502))


def test_the_best_design_is_the_best_feasible_one(tmp_path):
    class Described(raysca.Problem):
        def describe(self, x):
            return repr(float(x[0]))

    problem = Described([(0, 1)], sum, constraints=lambda x: 0.5 - x[0])
    loaded = study(tmp_path, algorithms="sca", problems=problem, budget=1, runs=20).study
    points = [x for (x,) in loaded.runs["x"].to_pylist()]
    assert min(points) < 0.5 < sorted(points)[-2]
    assert [design.text for design in manifest_of(loaded).designs] == [repr(min(x for x in points if x >= 0.5))]


def test_nothing_of_an_earlier_state_is_left_behind(tmp_path):
    task, out = FaultyTask(tmp_path), tmp_path / "out"
    settings = {"problems": task.path, "algorithms": "sca", "budget": 120, "runs": 1, "checkpoint": 0}
    study(out, islands={"count": 2}, **settings)
    task.order("raise", after=80)
    study(out, **settings)
    assert [len(list(out.rglob(name))) for name in ("failures.txt", "*.checkpoint", "islands.parquet")] == [1, 1, 0]
    task.heal()
    study(out, **settings)
    assert not [*out.rglob("failures.txt"), *out.rglob("*.checkpoint")]


def test_a_changed_byte_in_a_table_is_noticed(tmp_path, caplog):
    values = study(tmp_path).study.runs["value"].to_numpy()
    before, path = content(tmp_path), tmp_path / "runs.parquet"
    pq.write_table(pq.read_table(pa.BufferReader(path.read_bytes())), path, compression=None, write_page_checksum=True)
    middling = sorted(values)[2].tobytes()  # the least and the greatest are in the statistics too
    path.write_bytes(path.read_bytes().replace(middling, b"\0" + middling[1:-1] + b"\0"))
    assert content(tmp_path) == before
    assert "runs.parquet is missing or damaged" in caplog.text
