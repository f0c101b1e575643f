"""Tables in each format, and the files that hold them."""

import csv
import io

import pytest

from raysca.core.errors import InputError
from raysca.report.blocks import Table
from raysca.report.latex import as_latex, escape
from raysca.report.output import Names, output_to
from raysca.report.plain_tables import as_csv, as_markdown
from raysca.report.table_fields import ABSENT, number

TABLE = Table("t", "Title", "Caption.", ["Name", "=A1"], [["a|b_c", number(-1 / 3, ".2f", True)], ["@x;+1", ABSENT]])


def test_csv_keeps_every_digit_and_runs_no_formula():
    rows = list(csv.reader(io.StringIO(as_csv(TABLE))))
    assert rows == [["Name", "'=A1"], ["a|b_c", repr(-1 / 3)], ["'@x;'+1", ""]]


def test_markdown():
    assert "| Name | =A1 |\n| :-- | --: |\n| a\\|b_c | **-0.33** |\n" in as_markdown(TABLE)
    assert "\\<b\\>\\[x\\](y) \\_z\\_" in as_markdown(Table("t", "T", "", ["<b>[x](y) _z_"], []))


def test_latex():
    assert "\\midrule\na\\textbar{}b\\_c & \\textbf{$-$0.33} \\\\\n@x;+1 & -- \\\\\n\\bottomrule" in as_latex(TABLE)
    assert escape("\\input{x} 5% \xe9--\u03b2\u732b") == r"\textbackslash{}input\{x\} 5\% \'{e}-{}-$\beta${[U+732B]}"


def test_a_large_table_is_cut_without_losing_a_field():
    rows = [[f"row{i}", *(f"field{i}x{j}." for j in range(30))] for i in range(100)]
    text = as_latex(Table("t", "T", "", ["key", *map(str, range(30))], rows))
    assert all(text.count(field) == 1 for row in rows for field in row[1:])
    assert text.count("\\begin{table}") == 3 * text.count("row7 &") > 3


def test_file_names_are_safe_and_distinct():
    names = Names()
    texts = ["../a/b", "A b", "\u732b", "..", "../a/b", "x" * 300]
    assert [names[text] for text in texts] == ["a_b", "A_b-2", "unnamed", "unnamed-2", "a_b", "x" * 80]


def test_only_files_of_an_earlier_report_are_removed(tmp_path):
    folder = tmp_path / "out"
    with output_to(folder, "report") as output:
        output.write("tables/old.csv", "")
    for path in (folder / "tables/mine.csv", tmp_path / "outside.csv"):
        path.write_text("")
    with (folder / ".report-files").open("a") as ledger:
        ledger.write(f"\n../outside.csv\n{tmp_path / 'outside.csv'}")
    with output_to(folder, "report") as output:
        output.write("tables/new.csv", "")
    assert sorted(path.name for path in tmp_path.rglob("*.csv")) == ["mine.csv", "new.csv", "outside.csv"]


def test_a_folder_that_cannot_be_written(tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match=r"Cannot write .*file"), output_to(tmp_path / "file", "report") as output:
        output.write("report.html", "")
