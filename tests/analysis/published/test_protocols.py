import csv
import subprocess
import sys
from pathlib import Path

import pytest
from support.published import NADIMI, cec, following

from raysca.analysis.audits import published
from raysca.analysis.audits.published.papers import PAPERS, rows_of
from raysca.analysis.audits.published.protocol import differences, rows_for
from raysca.analysis.audits.published.reproduction import near_misses, reproductions
from raysca.analysis.audits.published.sentences import near_miss_sentence
from raysca.cli.composition import studies
from raysca.store.manifest import ProblemInfo
from raysca.study.plan import make_plan

CELLS = {"nadimi2024": 1243, "hussien2023": 180, "shang2022": 710, "pham2024": 151, "shahrouzi2024": 168}
F5 = {"sca": {"cec2017/f5": [540.0, 545.0]}}


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.key)
def test_a_papers_experiment_runs_each_of_its_cells_by_its_protocol(paper):
    matched = set()
    for settings in studies([f"+experiment={paper.key}"]):
        plan = make_plan(settings)
        for cell in plan.infos:
            for row in rows_for(cell):
                departures = list(differences(row, cell))
                assert bool(departures) == (row.paper != paper), (row, departures)
                matched |= set() if departures else {row}
    assert matched == set(rows_of(paper))
    assert len(matched) == CELLS[paper.key]


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.key)
def test_the_figures_are_in_order(paper):
    citation, *lines = (Path(published.__file__).parent / f"{paper.key}.csv").read_text().splitlines()
    assert paper.name.split()[0] in citation
    for line in csv.DictReader(lines):
        figures = [float(line[name]) for name in ("best", "mean", "worst") if line[name]]
        assert figures == sorted(figures)
        assert figures or line["flags"].startswith("missing")


@pytest.mark.parametrize(
    ("protocol", "settings", "difference"),
    [
        ({"population": 30}, {}, "population 30 instead of 100"),
        ({"budget": 5000}, {}, "budget 5,000 evaluations instead of 100,000 evaluations"),
        ({"budget": None, "iterations": 1000}, {}, "budget 1,000 iterations instead of 100,000 evaluations"),
        ({"parameters": {"a": 1.5}}, {}, "sca.a 1.5 instead of 2.0"),
        ({}, {"islands": {"count": 4}}, "islands 4 instead of none"),
    ],
)
def test_a_near_miss_is_not_compared_but_says_what_differs(tmp_path, protocol, settings, difference):
    results = following(tmp_path, NADIMI | protocol, F5, [cec(5)], **settings)
    (missed,) = near_misses(results)
    assert f"other settings: {difference}. +experiment=nadimi2024" in near_miss_sentence(missed)
    assert published.headlines(results) == []


def test_a_cell_that_follows_one_paper_is_no_near_miss_of_another(tmp_path):
    results = following(tmp_path, NADIMI, F5, [cec(5)], policy="death")  # which changes nothing without constraints
    assert [found.paper.key for found in reproductions(results)] == ["nadimi2024"]
    assert near_misses(results) == []


@pytest.mark.parametrize(
    ("constraints", "differing"),
    [
        ({}, []),
        ({"coefficient": 1000.0}, []),
        ({"coefficient": 10.0}, ["penalty coefficient"]),
        ({"policy": "death"}, ["constraint policy"]),
        ({"tolerance": 1e-6}, ["constraint tolerance"]),
    ],
)
def test_designs_need_the_papers_constraint_handling(tmp_path, constraints, differing):
    results = following(
        tmp_path,
        {"population": 20, "budget": 40_000},
        {"msca_dp": {"engineering/spring": [0.0127, 0.0128]}},
        [ProblemInfo("engineering/spring", 3, 0.01266523279)],
        constraints={"policy": "multiplicative", "tolerance": 0.0} | constraints,
    )
    assert [name for missed in near_misses(results) for name in missed.differences] == differing
    assert bool(reproductions(results)) == (not differing)


def test_a_users_file_named_like_an_algorithm_is_not_that_algorithm(tmp_path):
    results = following(tmp_path, NADIMI, F5, [cec(5)], users_algorithm=True)
    assert reproductions(results) == near_misses(results) == []


def test_headlines_that_do_not_apply_load_nothing_heavy(tmp_path):
    following(tmp_path, NADIMI | {"budget": 5000}, F5, [cec(5)])
    program = (
        "import pathlib, sys; from raysca.analysis.audits import centre_bias, published;"
        "from raysca.analysis.reading import sources;"
        "results = sources.read_sources([pathlib.Path(sys.argv[1])]);"
        "heavy = {'scipy.special', 'scipy.stats', 'raysca.algorithms', 'raysca.problems'};"
        "print(published.headlines(results), centre_bias.headlines(results), heavy & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program, tmp_path], text=True) == "[] [] set()\n"
