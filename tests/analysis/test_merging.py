"""Several studies in one report."""

import pytest
from support.studies import write_study

from raysca.analysis.reading.results import Results
from raysca.analysis.reading.sources import read_sources
from raysca.core.errors import InputError
from raysca.store.manifest import ProblemInfo


def merged(tmp_path, first, second, **options):
    studies = [write_study(tmp_path / "old", first), write_study(tmp_path / "new", second, **options)]
    return Results.from_studies(studies)


def values(results, label):
    return results.cells[label, "p", 2].runs.select(["run", "value"]).to_pydict()


def test_a_label_may_cover_other_problems_with_another_budget(tmp_path):
    results = merged(tmp_path, {"a": {"p": [1]}}, {"b": {"p": [2]}, "a": {"q": [3]}}, budget=500)
    assert (results.algorithms, [p.name for p in results.problems], results.notices) == (["a", "b"], ["p", "q"], [])


@pytest.mark.parametrize(
    ("options", "problem", "what"),
    [
        ({"parameters": {"a": 1}}, "p", "parameters"),
        ({"parameters": {"a": 1}}, "q", "parameters"),
        ({"budget": 500}, "p", "budget"),
        ({"islands": {"count": 3}}, "p", "islands"),
        ({"constraints": {"policy": "feasibility", "tolerance": 0.1}}, "p", "constraints"),
    ],
)
def test_one_label_with_different_settings_is_kept_apart(tmp_path, options, problem, what):
    results = merged(tmp_path, {"a": {"p": [1]}}, {"a": {problem: [2]}}, **options)
    assert list(results.cells) == [("a (old)", "p", 2), ("a (new)", problem, 2)]
    assert results.notices == [f"The studies differ in the {what} of a: see a (old), a (new)."]
    assert results.rows("convergence", results.cells["a (new)", problem, 2])["value"][-1].as_py() == 2


def test_one_name_for_two_problems_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"p \(D = 2\) is not the same problem in .*old and .*new"):
        merged(tmp_path, {"a": {"p": [1]}}, {"b": {"p": [2]}}, problems=[ProblemInfo("p", 2, digest="edited")])


def test_the_same_runs_count_once(tmp_path):
    results = merged(tmp_path, {"a": {"p": [1, 2]}}, {"a": {"p": [1, 2.5, 3]}})
    assert values(results, "a") == {"run": [1, 2, 3], "value": [1, 2, 3]}
    assert "count once" in results.notices[0]
    assert "1 of them had another value" in results.notices[0]


def test_runs_of_another_seed_are_pooled_with_their_curves(tmp_path):
    results = merged(tmp_path, {"a": {"p": [1, 2]}}, {"a": {"p": [3, 4]}}, seed=2)
    cell = results.cells["a", "p", 2]
    assert values(results, "a") == {"run": [1, 2, 3, 4], "value": [1, 2, 3, 4]}
    ends = [row for row in results.rows("convergence", cell).to_pylist() if row["evaluations"] == 1000]
    assert [(row["run"], row["value"]) for row in ends] == [(1, 1), (2, 2), (3, 3), (4, 4)]
    assert [(part.study.folder.name, run) for part, run in map(cell.origin, (2, 3))] == [("old", 2), ("new", 1)]


def test_a_folder_of_studies_means_all_of_them(tmp_path):
    merged(tmp_path, {"a": {"p": [1]}}, {"b": {"p": [2]}})
    results = read_sources([tmp_path, tmp_path / "old" / ".." / "old"])
    assert (results.algorithms, results.notices) == (["b", "a"], [])
