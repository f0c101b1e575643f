import runpy
import sys
from pathlib import Path

from support.published import NADIMI, cec, following

SCRIPT = Path(__file__).parents[2] / "scripts" / "summarise_reproduction.py"


def test_the_verdict_and_the_cells_that_differ(tmp_path, monkeypatch, capsys):
    values = {"mtv_sca": {"cec2017/f1": [100.0] * 100, "cec2017/f26": [3800.0] * 100}}  # published errors: 0 and 300
    following(tmp_path / "d10", NADIMI, values, [cec(1), cec(26)])
    monkeypatch.setattr(sys, "argv", [str(SCRIPT), str(tmp_path), "--cells"])
    runpy.run_path(str(SCRIPT), run_name="__main__")
    printed = capsys.readouterr().out
    assert "| d10 | `mtv_sca` | 100 | 2 | worse | 4 | 1 : 0 | 1 |" in printed
    assert "| `mtv_sca` | cec2017/f26 | 10 | mean error | 300 | 1200 | worse |" in printed
    assert "cec2017/f1 " not in printed
