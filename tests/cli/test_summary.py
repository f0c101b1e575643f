"""The table and the warnings that end a study in the terminal."""

import re

import pytest
from support.running import BARE_WORDS, command, write
from support.studies import results_of

from raysca.cli.display import console
from raysca.cli.summary import _print_table
from raysca.store.manifest import ProblemInfo


@pytest.mark.parametrize(
    ("declared", "warning"),
    [
        ("optimum = 5", "sca went below the declared optimum of flat (D = 1), 5, by up to 2."),
        ("optimum = 2\nmaximize = True", "sca went above the declared optimum of flat (D = 1), 2, by up to 1."),
        ("optimum = 3.000000000001", None),
        ("optimum = 5\nconstraints = lambda x: [1.0]", None),
    ],
)
def test_a_result_beyond_the_optimum_is_flagged(tmp_path, declared, warning):
    write(tmp_path / "flat.py", f"bounds = [(0, 1)]\nobjective = lambda x: 3.0\n{declared}\n")
    words = ["algorithms=sca", "problems=flat.py", "budget=60", "runs=1", "workers=0", *BARE_WORDS]
    done = command(*words, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert warning in done.stdout if warning else "declared optimum" not in done.stdout


def test_the_leaders_are_bold_with_their_ties(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    values = {
        "a": {"cost": [7, 7], "gain": [1, 1]},
        "b": {"cost": [7 + 1e-14, 7 + 1e-14], "gain": [2, 2]},
        "c": {"cost": [8, 8], "gain": [9, (9, 1)]},
    }
    _print_table(console(), results_of(tmp_path, values, [ProblemInfo("gain", 2, maximize=True)]))
    lines = {line.split()[0]: line for line in capsys.readouterr().out.splitlines()}
    bold = {name: re.findall(r"\x1b\[1m *(\S+?)\x1b", lines[name]) for name in ("cost", "gain")}
    assert bold == {"cost": ["7", "7"], "gain": ["2"]}
    assert lines["mean"].split()[2:] == ["1.75", "1.25", "3.00"]
