"""The sections Published and Centre bias."""

import csv
from importlib.resources import files

import numpy as np
import pytest
from scipy import stats
from support.published import NADIMI, cec, following, sample
from support.studies import results_of

from raysca.analysis.findings import Findings
from raysca.report.blocks import Chart, Statement, Table
from raysca.report.figures.canvas import house_style, rendered
from raysca.report.plain_tables import as_csv
from raysca.report.sections import SECTIONS
from raysca.store.manifest import ProblemInfo


def blocks(title, results):
    return list(dict(SECTIONS)[title](Findings(results)))


def rows(found, name):
    (table,) = (block for block in found if isinstance(block, Table) and block.name == name)
    return list(csv.DictReader(as_csv(table).splitlines()))


def test_each_cell_has_a_row_with_both_results(tmp_path):
    values = {"kh": {"cec2017/f1": sample(600, 100, 5)}, "mtv_sca": {"cec2017/f26": [3000.0] * 5}}
    found = blocks("Published", following(tmp_path, NADIMI, values, [cec(1), cec(26)]))
    kh, mtv_sca = rows(found, "published")
    assert list(kh.values())[:5] == ["cec2017/f1", "10", "kh", "mean error", "480.8"]
    assert (kh["Paper"], kh["Table"], kh["Published std"]) == ("nadimi2024", "4", "514.9")
    assert [float(kh["Measured"]), float(kh["Measured std"])] == pytest.approx([500, 100])
    assert (kh["Verdict"], mtv_sca["Verdict"], mtv_sca["Flag"]) == ("undecided", "worse", "corrected")
    assert "2.846E+02" in mtv_sca["Note"]
    assert [(row["Algorithm"], row["Undecided"], row["Worse"]) for row in rows(found, "published_nadimi2024")] == [
        ("mtv_sca", "0", "1"),
        ("kh", "1", "0"),
    ]
    assert "Fewer runs than the paper's in 2 cells" in found[2].items[0]


def printed_column(algorithm):
    """Of Nadimi-Shahraki et al. at D = 10: the mean error and its std, by function."""
    lines = files("raysca.analysis.audits.published").joinpath("nadimi2024.csv").read_text().splitlines()[1:]
    own = (row for row in csv.DictReader(lines) if (row["part"], row["algorithm"]) == ("d10", algorithm))
    return {int(row["problem"].split("/f")[1]): (float(row["mean"]), float(row["std"])) for row in own}


def test_the_headline_is_the_columns_verdict_with_the_size_of_the_gap(tmp_path):
    values = {"sca": {}, "woa": {}}
    for number, (mean, std) in printed_column("sca").items():
        values["sca"][f"cec2017/f{number}"] = sample(100 * number + 1.5 * mean, std / 4)
    for place, (number, (mean, std)) in enumerate(printed_column("woa").items()):
        values["woa"][f"cec2017/f{number}"] = sample(100 * number + mean + (-1) ** place * std / 20, std / 4)
    results = following(tmp_path, NADIMI, values, [cec(number) for number in printed_column("sca")])
    with house_style():
        found = blocks("Published", results)
    assert {row["Algorithm"]: row["Verdict"] for row in rows(found, "published_nadimi2024")} == {
        "sca": "worse",
        "woa": "reproduced",
    }
    assert (
        "Nadimi-Shahraki et al. (2024), d10: sca is worse than published. Its error is 1.5 times the published one in "
        "the median, and higher in 29 of 29 cells without a tie."
    ) in [block.text for block in found if isinstance(block, Statement)]

    (chart,) = (block for block in found if isinstance(block, Chart))
    (panel,) = (axes for axes in chart.figure.axes if axes.get_title("left") == "sca, d10: worse")
    marks = np.vstack([line.get_xydata() for line in panel.lines if line.get_marker() == "o"])
    assert sorted(marks[:, 0]) == list(range(29))
    assert 10 ** marks[:, 1] == pytest.approx(1.5, rel=1e-3)
    intervals = np.array(panel.collections[0].get_segments())[:, :, 1]
    mean, std = printed_column("sca")[1]
    welch = stats.ttest_ind(sample(1.5 * mean, std / 4), sample(mean, std), equal_var=False).confidence_interval()
    assert 10 ** intervals[0] == pytest.approx([1 + end / mean for end in welch], rel=1e-3)


def test_a_near_miss_is_one_line(tmp_path):
    results = following(tmp_path, NADIMI | {"population": 30}, {"kh": {"cec2017/f1": [600.0]}}, [cec(1)])
    (line,) = blocks("Published", results)
    assert "population 30 instead of 100" in line


def test_the_audit_has_a_verdict_and_one_figure(tmp_path):
    problems = [ProblemInfo(f"{suite}/f1", 30, 0.0) for suite in ("classical", "classical_shifted")]
    values = {
        "$pulled": {"classical/f1": [0.0] * 5, "classical_shifted/f1": [100.0] * 5},
        "brief": {"classical/f1": [1.0], "classical_shifted/f1": [2.0]},
    }
    with house_style():
        found = blocks("Centre bias", results_of(tmp_path, values, problems))
        (chart,) = (block for block in found if isinstance(block, Chart))
        assert b"$pulled" in rendered(chart.figure, "svg")
    pulled, brief = rows(found, "centre_bias")
    assert (float(pulled["Ratio"]), pulled["Verdict"]) == (pytest.approx(1e10), "biased")
    assert (float(brief["Ratio"]), brief["From"], brief["Verdict"]) == (pytest.approx(2), "", "undecided")


@pytest.mark.parametrize("central", [True, False])
def test_a_study_with_optima_at_the_origin_is_pointed_to_the_audit(tmp_path, central):
    results = results_of(tmp_path, {"a": {"p": [1.0]}}, [ProblemInfo("p", 2, 0.0, optimum_at_origin=central)])
    assert ("+experiment=centre_bias" in str(blocks("Centre bias", results))) == central
    assert blocks("Published", results) == []
