import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import raysca

RECORDS = json.loads((Path(__file__).parents[2] / "data" / "engineering.json").read_text())["records"]
OPTIMA = {record["problem"]: record for record in RECORDS if record["kind"] == "optimum"}


@cache
def problem(name):
    return raysca.problem(f"engineering/{name}")


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: f"{record['problem']}-{record['kind']}")
def test_values_match_the_reference(record):
    (f,), (g,) = problem(record["problem"]).evaluate(record["x"])
    assert f == pytest.approx(record["f"], rel=1e-9, abs=0)
    assert g.tolist() == pytest.approx(record["g"], rel=1e-8, abs=1e-8)
    if record.get("as_run"):
        assert f == pytest.approx(record["printed_f"], rel=5e-5, abs=0)


@pytest.mark.parametrize("name", OPTIMA)
def test_best_known_design_is_legal_feasible_and_gives_the_optimum(name):
    task, x = problem(name), np.array([OPTIMA[name]["x"]], dtype=float)
    assert task.optimum == pytest.approx(OPTIMA[name]["f"], rel=1e-10, abs=0)  # the designs have 12 digits
    assert (task.lower <= x).all() and (x <= task.upper).all()
    assert task.space.decode(task.space.encode(x)).tolist() == x.tolist()
    assert (task.evaluate(x)[1] <= 0).all()


@pytest.mark.parametrize("name", OPTIMA)
def test_values_do_not_depend_on_the_batch(name):
    """A lone point is computed on scalars, whose `**` rounds a few values otherwise than that of arrays."""
    design = problem(name)
    space = design.space
    x = space.decode(np.random.default_rng(0).uniform(space.search_lower, space.search_upper, (1003, space.dim)))
    together = np.column_stack(design.evaluate(x))
    assert together.tolist() == [np.column_stack(design.evaluate(point))[0].tolist() for point in x]


@pytest.mark.parametrize(
    ("name", "names", "lower", "upper"),
    [
        ("i_beam_hussien2023", "b h tw tf", [10, 10, 0.9, 0.9], [50, 80, 5, 5]),
        ("welded_beam_hussien2023", "h l t b", [0.125, 0.1, 0.1, 0.125], [5, 10, 10, 5]),
        ("pressure_vessel_l240", "Ts Th R L", [0.0625, 0.0625, 10, 10], [6.1875, 6.1875, 200, 240]),
        ("pressure_vessel_nadimi2024", "Ts Th R L", [0, 0, 10, 10], [100, 100, 200, 200]),
        ("pressure_vessel_hussien2023", "Ts Th R L", [0, 0, 0, 0], [100, 100, 200, 200]),
        (
            "speed_reducer_l78",
            "b m z l1 l2 d1 d2",
            [2.6, 0.7, 17, 7.3, 7.8, 2.9, 5],
            [3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5],
        ),
    ],
)
def test_variants_that_differ_in_their_variables(name, names, lower, upper):
    task = problem(name)
    assert (task.space.names, task.lower.tolist(), task.upper.tolist()) == (tuple(names.split()), lower, upper)


def test_discrete_vessel_uses_sixteenths():
    design = problem("pressure_vessel_discrete").space.decode(np.array([[0.8, 0.45, 42.1, 176.6]]))
    assert design.tolist() == [[0.8125, 0.4375, 42.1, 176.6]]


@pytest.mark.parametrize(
    ("name", "x"), [("three_bar_truss", [0, 0]), ("three_bar_truss", [0, 1]), ("spring", [0.5, 0.5, 10])]
)
def test_division_by_zero_is_infeasible(name, x):
    assert problem(name).evaluate(x)[1].max() == np.inf
