import importlib
from pathlib import Path

import pytest
from support.running import study

from raysca.analysis.reading.sources import read_sources


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts")
    return importlib.import_module("calibrate_verdicts")


def test_made_up_runs_have_the_published_mean_and_std(script):
    kh_on_f1 = script.published_tables()["nadimi2024", "d10"].columns["kh"][0]
    runs = script.runs_like(kh_on_f1)
    assert (len(runs), runs.mean(), runs.std(ddof=1)) == (20, pytest.approx(480.8), pytest.approx(514.9))


@pytest.mark.parametrize("table", [("nadimi2024", "d10"), ("hussien2023", "cec2017"), ("shahrouzi2024", "classical")])
def test_one_published_column_seldom_passes_for_another(script, table):
    verdicts = list(script.published_pairs(script.published_tables()[table]).values())
    assert len(verdicts) >= 30
    assert verdicts.count("reproduced") <= 0.05 * len(verdicts)


def test_real_runs_reproduce_themselves_but_not_at_half_the_budget_or_with_too_few(script, tmp_path):
    rows = script.published_tables()["nadimi2024", "d10"].columns["mtv_sca"][:12]

    def errors(budget, runs):
        folder = tmp_path / str(budget)
        study(folder, algorithms="sca", problems=[row.problem for row in rows], dims=10, budget=budget, runs=runs)
        return script.measured_errors(read_sources([folder]), "sca", rows)

    whole = errors(1000, 40)
    assert script.split_trials(whole, rows, 20, 20, trials=100)["reproduced"] >= 90
    assert script.split_trials(whole, rows, 9, 20, trials=5) == {"undecided": 5}
    printed = [script.as_published(row, whole[row.problem, 10][:20]) for row in rows]
    assert script.verdict_on(errors(500, 20), printed) == "worse"
