"""Log scales, choices of any kind, permutations and variables by name."""

import csv
import itertools
import json
import pickle
from collections import Counter

import numpy as np
import pytest
from support.running import study, write

import raysca
from raysca import Choice, Integer, Permutation, Real, Stepped
from raysca.cli.main import main

BOUNDS = {
    "rate": Real(1e-6, 1, log=True),
    "depth": Integer(1, 9),
    "batch": Stepped(16, 64, 16),
    "rule": Choice(["gini", "entropy", None]),
    "shuffle": Choice([True, False]),
    "layers": Choice([(8,), (8, 8)]),
    "features": Choice([1, 1.0]),
    "width": Choice([4, 6]),
    "decay": (0, 1),
    "order": Permutation(3),
    "mask": [Choice([False, True])] * 2,
}


def sampled(bounds, count=3000):
    seen = []
    raysca.minimize(lambda x: seen.append(x) or 0, bounds, algorithm="random_search", budget=count, seed=1)
    return seen


def plain(design):
    return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in design.items()}


def test_the_objective_gets_typed_values_by_name():
    seen = sampled(BOUNDS, 300)
    found = {name: {(type(point[name]), point[name]) for point in seen} for name in list(BOUNDS)[:9]}
    assert found["depth"] == {(int, depth) for depth in range(1, 10)}
    assert found["batch"] == {(int, 16), (int, 32), (int, 48), (int, 64)}
    assert found["rule"] == {(str, "gini"), (str, "entropy"), (type(None), None)}
    assert found["shuffle"] == {(bool, True), (bool, False)}
    assert found["layers"] == {(tuple, (8,)), (tuple, (8, 8))}
    assert found["features"] == {(int, 1), (float, 1.0)}
    assert found["width"] == {(int, 4), (int, 6)}
    assert {kind for kind, _ in found["rate"] | found["decay"]} == {float}
    assert (seen[0]["order"].dtype, seen[0]["mask"].dtype) == (int, bool)


def test_each_decade_has_an_equal_part_and_the_ends_are_exact():
    values = np.concatenate(sampled([Real(1e-5, 1, log=True)]))
    assert np.histogram(np.log10(values), bins=5, range=(-5, 0))[0] == pytest.approx([600] * 5, abs=80)
    for sign, end in ((1, 3e-5), (-1, 0.7)):
        result = raysca.minimize(lambda x, s: s * x[0], [Real(3e-5, 0.7, log=True)], sign, algorithm="gwo", seed=1)
        assert result.x[0] == end


def test_all_orders_are_equally_likely_and_two_permutations_are_apart():
    seen = sampled({"a": Permutation(3), "b": Permutation(3)})
    counts = Counter(tuple(point["a"]) for point in seen)
    assert set(counts) == set(itertools.permutations(range(3)))
    assert list(counts.values()) == pytest.approx([500] * 6, abs=80)
    assert len({(*point["a"], *point["b"]) for point in seen}) == 36


def test_a_tour_equals_the_best_by_enumeration():
    cities = np.random.default_rng(0).random((7, 2))

    def length(order):
        return np.linalg.norm(cities[order] - cities[np.roll(order, 1)], axis=1).sum()

    result = raysca.minimize(length, [Permutation(7)], budget=5000, seed=1)
    assert length(result.x) == result.fun
    assert result.fun == pytest.approx(min(length([0, *rest]) for rest in itertools.permutations(range(1, 7))))


def test_a_list_with_text_gives_an_array_of_the_values_themselves():
    bounds = [Choice(["a", None], "kind"), Integer(1, 3)]
    result = raysca.minimize(lambda x: (x[0] is not None) - len(range(x[1])), bounds, budget=100, seed=1)
    assert (result.x.tolist(), result.design) == ([None, 3], {"kind": None, "x2": 3})


def test_a_design_goes_back_into_x0_and_evaluate():
    def score(x):
        return x["rate"] + x["depth"] + (x["rule"] is None) + x["order"][0] + x["mask"].sum() + len(x["layers"])

    problem = raysca.Problem(BOUNDS, score)
    for point in sampled(BOUNDS, 20):
        result = raysca.minimize(problem, x0=point, budget=1, seed=1)
        assert plain(result.design) == plain(point) | {"rate": pytest.approx(point["rate"])}
        assert type(result.design["features"]) is type(point["features"])
        assert problem.evaluate(result.design)[0][0] == problem.evaluate(result.x)[0][0] == result.fun


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rule": "Gini"}, "rule is 'Gini', which is not among its choices: 'gini', 'entropy' and None"),
        ({"order": [0, 0, 1]}, "order must have each whole number from 0 to 2 once"),
        ({"mask": [True]}, "mask needs 2 values"),
        ({"deep": 1}, "Did you mean 'depth'"),
        ({"depth": "3"}, "depth must be a number"),
    ],
)
def test_a_wrong_design(change, message):
    with pytest.raises(raysca.InputError, match=message):
        raysca.minimize(lambda x: 0, BOUNDS, x0=sampled(BOUNDS, 1)[0] | change)


def test_vectorised_and_ask_tell_equal_point_by_point():
    bounds = {"n": Integer(0, 5), "rule": Choice(["a", "b"]), "w": [(0, 1)] * 2}

    def score(x):
        return (x["n"] - 2) ** 2 + (x["rule"] == "a") + x["w"].sum(axis=-1)

    expected = raysca.minimize(score, bounds, budget=400, seed=1)
    assert (expected.design["n"], expected.design["rule"]) == (2, "b")
    assert raysca.minimize(score, bounds, budget=400, seed=1, vectorized=True).fun == expected.fun
    optimizer = raysca.AskTell(bounds, budget=400, seed=1)
    while not optimizer.done:
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([score(point) for point in optimizer.ask()])
    assert plain(optimizer.result.design) == plain(expected.design)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Real(0, 1, log=True), "must start above 0"),
        (lambda: Choice("gini", "entropy"), "Choice needs a list"),
        (lambda: Choice({"gini", "entropy"}), "order of a set"),
        (lambda: Permutation(0), "whole number"),
        (lambda: raysca.Problem({"rule": ["gini", "entropy"]}, sum), r"bounds\['rule'\].*write Choice"),
        (lambda: raysca.Problem({"size": [16, 32, 64]}, sum), r"bounds\['size'\].*write Choice"),
        (lambda: raysca.minimize(lambda x: x[0], {"a": (0, 1)}), "x is a dict"),
        (lambda: raysca.minimize(lambda x: len(range(x[0])), [Integer(1, 5)]), r"Write int\(x\[0\]\)"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(raysca.InputError, match=message):
        make()


@pytest.mark.parametrize("make", [lambda: Real(1e-5, 1, "log-uniform"), lambda: Integer(0, 10, 2)])
def test_a_scale_or_a_step_in_the_place_of_the_name(make):
    with pytest.warns(UserWarning, match="is taken as the name"):
        make()


TASK = """
    from raysca import Choice, Integer, Permutation

    bounds = {"rule": Choice(["<b>a, b</b>", "=1+1", None]), "depth": Integer(1, 4), "order": Permutation(3)}

    def objective(x):
        return (x["rule"] != "<b>a, b</b>") + len(range(x["depth"])) + (x["order"] != [2, 0, 1]).sum()
"""


def test_results_report_and_check_show_the_names(tmp_path, capsys):
    task, out = write(tmp_path / "tune.py", TASK), tmp_path / "out"
    words = [f"problems={task}", "algorithms=de", "budget=1000", "runs=1", "workers=0", "tracking.enabled=false"]
    assert main([*words, f"out={out}"]) == 0
    assert "Best on tune (de, run 1): rule=<b>a, b</b>, depth=1, order=[2, 0, 1]" in capsys.readouterr().out
    (run,) = raysca.load(out).runs.to_pylist()
    assert json.loads(run["design"]) == {"rule": "<b>a, b</b>", "depth": 1, "order": [2, 0, 1]}
    with (out / "tables" / "design_tune.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[-3:] == [["rule", "<b>a, b</b>"], ["depth", "1"], ["order", "2 0 1"]]
    assert "&lt;b&gt;a, b&lt;/b&gt;" in (out / "report.html").read_text()

    for values in (["depth=2", "order=2,1,0", "rule=None"], ["none", "2", "2", "1", "0"]):
        assert main(["check", str(task), *values]) == 0
        printed = capsys.readouterr().out
        assert "rule       None" in printed
        assert "objective    5\n" in printed
    assert main(["check", str(task), "depth=2", "order=2,1,0", "rule=other"]) == 2
    assert "Unknown choice 'other'" in capsys.readouterr().err


def test_check_takes_plain_variables_by_name_too(capsys):
    names = raysca.problem("engineering/spring").space.names
    assert main(["check", "engineering/spring", f"{names[2]}=10", f"{names[0]}=0.1", f"{names[1]}=0.5"]) == 0
    assert "objective    0.06\n" in capsys.readouterr().out  # (10 + 2) x 0.5 x 0.1^2


def test_a_study_on_actors_gets_the_same_types(executor, tmp_path):
    task = write(tmp_path / "tune.py", TASK)
    runs = study(tmp_path / "out", executor, problems=task, algorithms="de", budget=1000, runs=1).study.runs
    assert runs["value"].to_pylist() == [1]
