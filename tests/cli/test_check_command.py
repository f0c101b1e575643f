import pytest

from raysca.cli.main import main

# The designs of Shang et al. (2022), Table 17, and Pham et al. (2024), Table 8.
SHANG = ["0.205187143", "3.266067065", "9.03380051", "0.205913062"]
PHAM = ["5.944606,4.86528,4.5035,3.492579,2.13462"]


@pytest.mark.parametrize(
    ("words", "verdict"),
    [
        (["engineering/welded_beam", *SHANG], "INFEASIBLE: g1 = +720.8"),
        (["engineering/welded_beam_shang2022_v2", *SHANG], "feasible"),
        (["engineering/cantilever_beam", *PHAM], "INFEASIBLE: g1 = +0.08679"),
        (["engineering/cantilever_beam", *PHAM, "--tolerance", "0.1"], "feasible"),
        (["engineering/cantilever_beam_pham2024", *PHAM], "feasible"),
        (["classical/sphere", "-1e-3", "-200"], "INFEASIBLE: x2 is outside [-100, 100]"),
        (
            ["engineering/gear_train", "19", "16", "43.4", "49"],
            "INFEASIBLE: x3 is not an allowed value (the nearest is 43)",
        ),
    ],
)
def test_the_verdict(words, verdict, capsys):
    assert main(["check", *words]) == 0
    assert capsys.readouterr().out.splitlines()[-1] == verdict


def test_the_distance_from_the_best_known_value(capsys):
    main(["check", "engineering/welded_beam", *SHANG])
    assert "1.724852309 (this design is better: 0.02775, 1.609%)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("values", "message"), [(["1", "2"], "has 3 variables, not 2"), (["1", "b", "3"], "not a number")]
)
def test_bad_values(values, message, capsys):
    assert main(["check", "engineering/spring", *values]) == 2
    assert message in capsys.readouterr().err
