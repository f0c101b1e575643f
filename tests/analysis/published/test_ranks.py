import pytest
from scipy import stats
from support.published import NADIMI, SHANG, cec, following

from raysca.analysis.audits.published import headlines
from raysca.analysis.audits.published.reproduction import reproductions
from raysca.store.manifest import ProblemInfo

# Nadimi-Shahraki et al. have these in this order on f1 at D = 10.
ORDER = ("mtv_sca", "kh", "gwo", "mfo", "sca")


def on_f1(folder, errors):
    values = {name: {"cec2017/f1": [100.0 + error] * 2} for name, error in zip(ORDER, errors, strict=True)}
    return following(folder, NADIMI, values, [cec(1)])


@pytest.mark.parametrize(
    ("errors", "outcome"),
    [
        ([1, 2, 3, 4, 5], "holds"),
        ([1, 3, 2, 5, 4], "holds"),
        ([2, 1, 3, 4, 5], "holds in part"),
        ([1, 5, 4, 3, 2], "holds in part"),
        ([5, 4, 3, 2, 1], "does not hold"),
    ],
)
def test_a_ranking_holds_by_its_own_algorithms_place_and_the_correlation(tmp_path, errors, outcome):
    (ranked,) = reproductions(on_f1(tmp_path, errors))[0].rankings
    assert [ranked.published[name] for name in ORDER] == [1, 2, 3, 4, 5]
    assert [ranked.measured[name] for name in ORDER] == errors
    assert ranked.correlation == pytest.approx(stats.spearmanr(range(5), errors).statistic)
    assert (ranked.outcome, ranked.equal) == (outcome, None)


def test_headlines(tmp_path):
    own, rivals, ranking = headlines(on_f1(tmp_path, [1e12, 480.8, 2.694e6, 3.508e6, 1e11]))
    assert own.startswith("Nadimi-Shahraki et al. (2024), d10: mtv_sca is undecided (a verdict needs 10 runs).")
    assert rivals.endswith("rivals: undecided for kh (1x), gwo (1x), mfo (1x) and sca (189x).")  # 5.296E+08
    assert ranking == (
        "Its ranking of 5 algorithms on 1 problem (d10) does not hold: mtv_sca is 5th (published: 1st) and the rank "
        "correlation is 0.00."
    )


def test_the_papers_algorithm_is_ranked_against_each_set_of_rivals(tmp_path):
    values = {name: {"cec2017/f5": [510.0]} for name in ("mtv_sca", "sca", "gsa")}
    rankings = reproductions(following(tmp_path, NADIMI, values, [cec(5)]))[0].rankings
    assert {ranked.group: set(ranked.measured) for ranked in rankings} == {
        "d10": {"mtv_sca", "sca"},
        "advanced": {"mtv_sca", "gsa"},
    }


def test_what_the_paper_cannot_tell_apart_is_a_tie_on_both_sides(tmp_path):
    camel = ProblemInfo("classical/f16", 2, -1.0316285)  # both -1.03E+00
    values = {"msca_levy": {camel.name: [-1.0316]}, "sca": {camel.name: [-1.0311]}}
    (ranked,) = reproductions(following(tmp_path, SHANG, values, [camel]))[0].rankings
    assert ranked.published == ranked.measured == {"msca_levy": 1.5, "sca": 1.5}
    assert ranked.outcome == "holds"


def test_an_algorithm_that_spent_more_is_also_read_at_its_rivals_evaluations(tmp_path):
    sphere = ProblemInfo("classical/f1", 30, 0.0)
    values = {"msca_levy": {sphere.name: [0.0]}, "sca": {sphere.name: [5.0]}}  # halfway, a run is 15.6 above its end
    results = following(tmp_path, SHANG, values, [sphere], spent={"msca_levy": 50_050, "sca": 25_050})
    (ranked,) = reproductions(results)[0].rankings
    assert (ranked.measured, ranked.equal) == ({"msca_levy": 1, "sca": 2}, {"msca_levy": 2, "sca": 1})
    assert ranked.equal_evaluations == [25_050]
    assert headlines(results)[-1].endswith("At equal evaluations msca_levy is 2nd.")
