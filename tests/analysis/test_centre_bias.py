import math

import numpy as np
import pytest
from support.studies import results_of, write_study

from raysca.analysis.audits.centre_bias import audits, headlines
from raysca.analysis.reading.results import Results
from raysca.analysis.reading.sources import read_sources
from raysca.cli.main import main
from raysca.store.manifest import ProblemInfo


def problems(*numbers, dim=30):
    return [ProblemInfo(f"{suite}/f{n}", dim, 0.0) for n in numbers for suite in ("classical", "classical_shifted")]


def pair(number, plain, shifted):
    return {f"classical/f{number}": list(plain), f"classical_shifted/f{number}": list(shifted)}


def test_the_ratio_is_a_geometric_mean_over_runs_and_functions(tmp_path):
    values = pair(1, [1, 100] * 3, [1e4, 1e6] * 3) | pair(9, [5] * 6, [5] * 6)
    (audit,) = audits(results_of(tmp_path, {"a": values}, problems(1, 9)))
    assert (audit.decades, audit.verdict) == (pytest.approx(2), "biased")


@pytest.mark.parametrize(
    ("plain", "shifted", "decades", "verdict"),
    [
        ([0.0] * 5, [1e-13] * 5, 0, "clear"),  # the limit of precision is no bias
        ([0.0] * 5, [1e-3] * 5, 5, "biased"),
        ([1.0] * 5, [math.inf] * 5, 300, "biased"),
        ([1.0] * 5, [3.5] * 5, math.log10(3.5), "clear"),
        ([1.0] * 6, [1.0, 100.0] * 3, 1, "undecided"),
        ([0.0] * 4, [1.0] * 4, 8, "undecided"),  # too few runs
    ],
)
def test_verdicts(tmp_path, plain, shifted, decades, verdict):
    (audit,) = audits(results_of(tmp_path, {"a": pair(1, plain, shifted)}, problems(1)))
    assert (audit.decades, audit.verdict) == (pytest.approx(decades), verdict)


def test_the_interval_is_repeatable_and_as_wide_as_the_standard_error_says(tmp_path):
    plain, shifted = np.random.default_rng(1).normal(size=(2, 20))
    results = results_of(tmp_path, {"a": pair(1, 10**plain, 10**shifted)}, problems(1))
    low, high = audits(results)[0].interval
    half = 1.96 * math.sqrt((plain.var(ddof=1) + shifted.var(ddof=1)) / 20)
    middle = shifted.mean() - plain.mean()
    assert (low, high) == pytest.approx((middle - half, middle + half), abs=0.1 * half)
    assert audits(results)[0].interval == (low, high)


def test_only_fair_pairs_count(tmp_path):
    values = pair(7, [0] * 5, [1] * 5) | pair(8, [0] * 5, [1] * 5) | {"classical_shifted/f1": [1.0] * 5}
    lone = write_study(tmp_path / "lone", {"a": values}, problems(1, 7, 8))
    assert headlines(Results.from_studies([lone])) == []
    for budget, paired in ((1000, True), (2000, False)):
        other = write_study(tmp_path / str(budget), {"a": {"classical/f1": [0.0] * 5}}, problems(1), budget=budget)
        assert bool(audits(Results.from_studies([lone, other]))) == paired


def test_each_dimension_has_its_verdict(tmp_path):
    values = {("classical/f1", dim): [0.0] * 5 for dim in (2, 30)}
    values |= {("classical_shifted/f1", 2): [0.0] * 5, ("classical_shifted/f1", 30): [1.0] * 5}
    biased, clear = headlines(results_of(tmp_path, {"a": values}, problems(1, dim=2) + problems(1)))
    assert biased.startswith("Biased") and biased.endswith(": a (D = 30).")
    assert clear == "Clear of centre bias: a (D = 2)."


def test_the_experiment_flags_a_users_algorithm_that_shrinks_towards_the_origin(tmp_path):
    (file := tmp_path / "shrink.py").write_text(
        "import raysca\n"
        "class Shrink(raysca.Algorithm):\n"
        "    def generation(self, s):\n"
        "        s.x = 0.1 * s.x\n"
        "        s.fitness = yield s.x\n"
    )
    words = ["+experiment=centre_bias", f"algorithms=[{file},random_search]", "budget=500", "runs=5", "population=50"]
    assert main([*words, "workers=0", "tracking.enabled=false", "report=false", f"out={tmp_path / 'out'}"]) == 0
    found = audits(read_sources([tmp_path / "out"]))
    assert [(a.algorithm, len(a.pairs), a.verdict) for a in found] == [
        ("shrink", 11, "biased"),
        ("random_search", 11, "clear"),
    ]
