"""What the cells of a workbook say, and which of its sheets is read."""

import random
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest
from openpyxl import load_workbook

import transdist
from tests.figures.test_tree_figures import texts_in
from tests.io.test_containers import GENES, HOSTS, SHEETS, TREE, workbook, zipped
from transdist.figures._options import LeafStyle
from transdist.figures.tree._strips import strips_of
from transdist.io._cell_formats import exact_text, shown_text

DAY = datetime(2021, 3, 4, 15, 6, 7)
SHOWN = [
    (42, "00000", "00042"),
    (123456, "000", "123456"),
    (7, '"DSM "000', "DSM 007"),
    (7, r"\S\-00", "S-07"),
    (21045, "00-0000", "02-1045"),
    (5551234, r"[<=9999999]###\-####;\(###\)\ ###\-####", "555-1234"),
    (2125551234, r"[<=9999999]###\-####;\(###\)\ ###\-####", "(212) 555-1234"),
    (1.1, "0.00", "1.10"),
    (2.675, "0.00", "2.68"),
    (2.5, "0", "3"),
    (0.5, "#.##", ".5"),
    (1.25, "0.0##", "1.25"),
    (-0.001, "0.0", "0.0"),
    (-3.14159, "0.00", "-3.14"),
    (-3, "0.0;[Red](0.0)", "(3.0)"),
    (0, '0;-0;"none"', "none"),
    (1234567.891, "#,##0.00", "1,234,567.89"),
    (12, "#,##0", "12"),
    (1234567, '0.0,,"M"', "1.2M"),
    (1234.5, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', "1,234.50"),
    (5, "[$€-407] 0.00", "€ 5.00"),
    (0.987, "0%", "99%"),
    (0.98765, "0.0%", "98.8%"),
    (98.7, '0.0"%"', "98.7%"),
    (21.5, '0.0" °C"', "21.5 °C"),
    (3, 'General" m"', "3 m"),
    (0.000123, "0.00E+00", "1.23E-04"),
    (99999, "0.0E+00", "1.0E+05"),
    (12345, "##0.0E+0", "12.3E+3"),
    (123, "@", "123"),
    (True, "General", "TRUE"),
    (DAY, "dd/mm/yyyy", "04/03/2021"),
    (DAY, r"d\.m\.yy;@", "4.3.21"),
    (DAY, "d-mmm-yy", "4-Mar-21"),
    (DAY, "[$-409]mmmm d, yyyy", "March 4, 2021"),
    (DAY, "DDD YYYY-MM", "Thu 2021-03"),
    (DAY, "yyyy", "2021"),
    (DAY, "yyyy-mm-dd hh:mm", "2021-03-04 15:06"),
    (time(15, 6, 7), "h:mm AM/PM", "3:06 PM"),
    (time(0, 6, 7), "mm:ss", "06:07"),
    (timedelta(hours=30, minutes=5), "[h]:mm", "30:05"),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.nwk").write_text(TREE)


def formatted(path, rows, **formats):
    """A workbook whose cells, such as B2, have these number formats."""
    book = load_workbook(workbook(path, Data=rows))
    for cell, number_format in formats.items():
        book["Data"][cell].number_format = number_format
    book.save(path)
    return path


def labels(cli, path, *options, column="value"):
    """What the leaves a and b show of a column, and the messages."""
    template = f"{{name}}={{{column}}}"
    result = cli(
        "convert-tree", "t.nwk", "--metadata", path, "--labels", template, "--figure", "t.svg",
        *options,
    )  # fmt: skip
    assert result.code == 0, result.messages
    shown = dict(text.split("=") for text in texts_in("t.svg") if "=" in text)
    return [shown["a"], shown["b"]], result.messages


@pytest.mark.parametrize(("value", "number_format", "shown"), SHOWN)
def test_a_cell_reads_as_excel_shows_it(value, number_format, shown):
    assert shown_text(value, number_format) == shown


def test_the_date_that_each_country_shows_in_its_own_way_is_in_iso_form():
    assert shown_text(datetime(2021, 3, 4), "mm-dd-yy") == "2021-03-04"


@pytest.mark.parametrize("number_format", [";;;", "# ?/?"])
def test_a_hidden_value_or_a_fraction_is_plain(number_format):
    assert shown_text(1.5, number_format) == "1.5"


def test_no_format_raises():
    chance = random.Random(0)
    pieces = [*'0#?.,%;/@"\\_*[]- ymdhs', "E+", "General", "[>5]", "[h]", "AM/PM"]
    for _ in range(3000):
        number_format = "".join(chance.choices(pieces, k=chance.randrange(9)))
        value = chance.choice([0, -1.5, 1e300, 1e-300, 10**400, DAY, time(1), timedelta(1)])
        assert exact_text(value, number_format)


@pytest.mark.parametrize("number_format", ["0.00", "0%", "#,##0", "0.0E+00", '0" SNPs"', "000"])
def test_a_matrix_keeps_its_precision(number_format):
    rows = [[None, *"abc"], ["a", 0], ["b", 0.123456789, 0], ["c", 1234, 0.5, 0]]
    cells = dict.fromkeys(["B2", "B3", "B4", "C3", "C4", "D4"], number_format)
    matrix = transdist.read_matrix(formatted("d.xlsx", rows, **cells))
    assert matrix.condensed_form().tolist() == [0.123456789, 1234, 0.5]


@pytest.mark.parametrize(("number_format", "name"), [("000", "00{}"), ('"S"00', "S0{}")])
def test_a_matrix_has_its_names_as_shown(number_format, name):
    rows = [[None, 7, 8, 9], [7, 0], [8, 0.25, 0], [9, 1, 0.5, 0]]
    cells = dict.fromkeys(["B1", "C1", "D1", "A2", "A3", "A4"], number_format)
    matrix = transdist.read_matrix(formatted("d.xlsx", rows, **cells))
    assert matrix.ids == tuple(map(name.format, (7, 8, 9)))


def test_sequences_have_their_names_as_shown():
    rows = [["name", "sequence"], [7, GENES["a"]], [1.1, GENES["b"]]]
    records = transdist.read(formatted("s.xlsx", rows, A2="0000", A3="0.00"))
    assert [record.name for record in records] == ["0007", "1.10"]


@pytest.mark.parametrize(
    "values", [["9%", "10%", "85%"], ["950.0", "1,000.5", "2,000,000.0"], ["4 °C", "9 °C", "30 °C"]]
)
def test_formatted_numbers_still_get_a_gradient(values):
    leaves = LeafStyle(metadata={"x": dict(zip("abc", values, strict=True))})
    (strip,) = strips_of(["x"], leaves, ["a", "b", "c"])
    assert [text for text, _ in strip.key] == [values[0], values[2]]


def with_formulas(cells, is_from_excel=False):
    """With the XML of B2 and B3 replaced, in which @ stands for the cell's place."""
    workbook("f.xlsx", Data=[["name", "value"], ["a", 111], ["b", 222], ["c", 3], ["d", 4]])
    with zipfile.ZipFile("f.xlsx") as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for place, number, cell in zip(["B2", "B3"], [111, 222], cells, strict=True):
        plain = f'<c r="{place}" t="n"><v>{number}</v></c>'
        parts = {name: xml.replace(plain, cell.replace("@", place)) for name, xml in parts.items()}
    if is_from_excel:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace('fullCalcOnLoad="1"', "")
    Path("f.xlsx").write_bytes(zipped(parts))
    return "f.xlsx"


ZERO = '<c r="@"><f>C1*2</f><v>0</v></c>'
UNCOMPUTED = {
    "XlsxWriter": ZERO,
    "openpyxl": '<c r="@"><f>C1*2</f><v /></c>',
    "openxlsx": '<c r="@" t="str"><f>C1*2</f></c>',
}


@pytest.mark.parametrize("program", UNCOMPUTED)
def test_formulas_that_were_never_computed_are_empty_and_named(cli, program):
    shown, messages = labels(cli, with_formulas([UNCOMPUTED[program]] * 2))
    assert shown == ["", ""]
    assert any("without results, which were read as empty: B2, B3." in text for text in messages)


@pytest.mark.parametrize(
    ("cells", "is_from_excel", "expected"),
    [
        ([ZERO, ZERO], True, ["0", "0"]),
        ([ZERO, ZERO.replace(">0<", ">8<")], False, ["0", "8"]),
        (['<c r="@" t="str"><f>""</f><v></v></c>'] * 2, True, ["", ""]),
    ],
)
def test_a_true_result_of_zero_or_nothing_stands(cli, cells, is_from_excel, expected):
    shown, messages = labels(cli, with_formulas(cells, is_from_excel))
    assert shown == expected
    assert not any("formulas" in text for text in messages)


def test_a_cell_whose_style_is_missing_is_plain(cli):
    assert labels(cli, with_formulas(['<c r="@" s="9"><v>1.5</v></c>'] * 2))[0] == ["1.5", "1.5"]


LATER_HOSTS = [["name", "host"], *([name, "ray"] for name in "abcd")]


@pytest.mark.parametrize("sheet", ["Later", "later", "3"])
def test_the_option_chooses_a_sheet_by_its_title_or_number(cli, sheet):
    path = workbook("m.xlsx", First=HOSTS, Later=LATER_HOSTS)  # after an empty sheet
    assert labels(cli, path, "--sheet", sheet, column="host")[0] == ["ray", "ray"]


def test_a_sheet_that_is_not_there_is_refused_with_those_that_are(cli):
    result = cli("tree", workbook("s.xlsx", Genes=SHEETS["Genes"]), "--sheet", "Gene")
    assert result.messages == ["Error: s.xlsx has no sheet 'Gene'; choose among Sheet, Genes"]


def test_python_chooses_a_sheet():
    other = [[None, *"xy"], ["x", 0, 1], ["y", 1, 0]]
    workbook("s.xlsx", All=SHEETS["Genes"], Two=SHEETS["Genes"][:3])
    workbook("d.xlsx", One=SHEETS["Distances"], Other=other)
    workbook("m.xlsx", First=HOSTS, Later=LATER_HOSTS)
    assert len(transdist.read("s.xlsx", sheet="Two")) == 2
    assert transdist.read_matrix("d.xlsx", sheet="Other").ids == ("x", "y")
    transdist.draw_tree(transdist.read_tree("t.nwk"), "t.svg", groups="m.xlsx", sheet="Later")
    assert "ray" in texts_in("t.svg")
    matrix = transdist.read_matrix("d.xlsx", sheet="One")
    transdist.draw_heatmap(matrix, "h.svg", groups="m.xlsx", sheet="Later")
    assert "ray" in texts_in("h.svg")
