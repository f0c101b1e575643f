"""The values that figures and the centre-bias tables show."""

from dataclasses import replace

import numpy as np
import pytest
from support.studies import outcome, results_of

from raysca.analysis.findings import Findings
from raysca.core.record import Curve
from raysca.report.sections import centre_bias, islands, progress, ranking
from raysca.store.manifest import ProblemInfo


def block(section, results, name):
    return next(found for found in section.blocks(Findings(results)) if getattr(found, "name", "") == name)


def test_the_heat_map_has_each_rank_under_its_algorithm(tmp_path):
    values = {"c": {"p": [9], "q": [9]}, "a": {"p": [1], "q": [1]}, "b": {"p": [5], "q": [1]}}
    axes = block(ranking, results_of(tmp_path, values), "rank_heat_map").figure.axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()] == ["a", "b", "c"]
    assert axes.collections[0].get_array().reshape(2, 3).tolist() == [[1, 2, 3], [1.5, 1.5, 3]]


def test_the_ecdf_counts_evaluations_per_dimension(tmp_path):
    """All targets but the first are reached after 500 evaluations in 10 dimensions."""
    problem = ProblemInfo("p", 10, 0)
    curve = Curve(np.array([1, 500, 1000]), np.array([1.0, 0, 0]), np.zeros(3))
    results = results_of(tmp_path, {"a": {"p": [replace(outcome(0, problem, 1000), curve=curve)]}}, [problem])
    per_dimension, shares = block(progress, results, "ecdf").figure.axes[0].lines[0].get_data()
    assert shares == pytest.approx(np.where(per_dimension >= 50, 1, 1 / 51))
    assert per_dimension[[0, -1]] == pytest.approx([1, 100])


def test_the_islands_drawn_are_those_of_the_median_run(tmp_path):
    problem = ProblemInfo("p", 2)
    runs = [outcome(value, problem, 1000) for value in (1, 9, 4)]
    results = results_of(tmp_path, {"a": {"p": [replace(run, islands=[run.curve] * 2) for run in runs]}})
    cell = results.cells["a", "p", 2]
    _, bands = islands._median_run(cell, results.rows("islands", cell))
    assert [band.median[-1] for band in bands.values()] == [4, 4]


def test_centre_bias_prints_the_plain_error_before_the_shifted(tmp_path):
    errors = {"classical/f1": [1e-5, 1e-3], "classical_shifted/f1": [1, 100]}
    results = results_of(tmp_path, {"a": errors}, [ProblemInfo(name, 2, 0) for name in errors])
    table = block(centre_bias, results, "centre_bias_functions")
    printed = {heading: field.text for heading, field in zip(table.header, table.fields[0], strict=True)}
    assert (printed["Plain"], printed["Shifted"], printed["Ratio"]) == ("1.00e-04", "1.00e+01", "1e+05")
