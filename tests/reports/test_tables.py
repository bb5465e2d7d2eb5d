import csv
import io
import math
import zipfile

import openpyxl
import pytest

from relgui.reports.tables import clipboard_html, delimited, printed, printed_rows, table_bytes
from relgui.study.views.plot_data import Table
from tests.reports.reading import AWKWARD, compiled, pdf_text

NUMBERS = (0.1 + 0.2, -1e-12, 3.0, math.inf, None)
TABLE = Table(("=name", "∂A/∂λ₁ (1/h)"), list(zip(AWKWARD, NUMBERS, strict=True)))


def test_csv_has_every_digit_and_runs_no_formula():
    head, *rows = csv.reader(io.StringIO(table_bytes(TABLE, "csv").decode("utf-8-sig")))
    assert head == ["'=name", "∂A/∂λ₁ (1/h)"]
    assert [name for name, _ in rows] == ["'=1+1", *AWKWARD[1:]]
    assert [float(number) if number else None for _, number in rows] == list(NUMBERS)


def test_a_workbook_holds_numbers_as_numbers_and_text_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(table_bytes(TABLE, "xlsx", "a/b: [c]?" * 9))).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(text, "s") for text in AWKWARD]
    assert [cell.value for cell in sheet["B"][1:]] == [pytest.approx(0.3), -1e-12, 3, "∞", "undefined"]


def test_a_workbook_holds_no_date():
    with zipfile.ZipFile(io.BytesIO(table_bytes(TABLE, "xlsx"))) as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
        assert b"dcterms:modified" not in archive.read("docProps/core.xml")


def text_of_table(folder):
    packages = r"\documentclass{article}\usepackage{booktabs,longtable}"
    (folder / "paper.tex").write_text(packages + r"\begin{document}\input{table}\end{document}")
    text = pdf_text(compiled(folder / "paper.tex"))
    assert "Overfull" not in (folder / "paper.log").read_text("latin-1")
    return text


@pytest.mark.parametrize(("curves", "rows"), [(12, 5), (60, 3), (7, 70)])
def test_a_wide_latex_table_is_split_to_fit_and_loses_no_number(curves, rows, tmp_path):
    names = [f"Reliability without repair, λ_w = 0.0{k}, {'MAINTENANCE' * (k % 3)}" for k in range(curves)]
    cells = [(float(t), *(100_000.0 + 100 * t + k for k in range(curves))) for t in range(rows)]
    source = table_bytes(Table(("Time (h)", *names), cells), "tex", "Pumps & valves")
    (tmp_path / "table.tex").write_bytes(source)
    words = text_of_table(tmp_path).split()
    assert all(words.count(f"{number:.0f}") == 1 for row in cells for number in row[1:])
    assert all(part in source for part in (rb"\toprule", rb"\label{tab:pumps-valves}", rb"\textsubscript{w}"))


@pytest.mark.parametrize("repeats", [1, 20])
def test_a_latex_table_compiles(repeats, tmp_path):
    table = Table(TABLE.columns, [*TABLE.rows, ("[1]", 1.0), ("*", 2.0)] * repeats)
    (tmp_path / "table.tex").write_bytes(table_bytes(table, "tex"))
    text = text_of_table(tmp_path)
    assert text.count("=1+1") == text.count("50%") == text.count("[1]") == repeats


def test_the_clipboard_takes_the_decimal_mark_and_escapes_markup():
    table = Table(("<b>", "a.b"), [(0.5, 2.0)])
    assert delimited(table, "\t", ",") == "<b>\ta.b\n0,5\t2\n"
    assert "&lt;b&gt;" in clipboard_html(table)


@pytest.mark.parametrize(
    ("number", "text"),
    [(-1.5e-7, "−1.5×10⁻⁷"), (0.99999999123, "0.99999999123"), (None, "undefined"), (math.inf, "∞")],
)
def test_printed_numbers(number, text):
    assert printed(number) == text


def test_rounding_noise_below_one_does_not_lengthen_a_column():
    assert printed_rows(Table(("A",), [(1 - 4e-16,), (0.987654321,)])) == [("1.000000",), ("0.987654",)]


def test_a_column_lines_up_without_rounding_to_one():
    rows = printed_rows(Table(("t", "A"), [(0.0, 1.0), (2.5, 0.99999999123)]))
    assert rows == [("0.0", "1.00000000000"), ("2.5", "0.99999999123")]


def test_a_column_is_written_in_one_way():
    table = Table(("T", "PFD"), [(1 / 12, 3.25e-6), (0.5, 1.5e-4), (1.0, 0.0)])
    assert printed_rows(table) == [("0.0833333", "3.25×10⁻⁶"), ("0.5", "1.50×10⁻⁴"), ("1", "0")]
