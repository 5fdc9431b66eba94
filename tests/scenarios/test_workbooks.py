"""Tables saved as xlsx."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import Workbook

from .cases import assert_same, load_case, problems_of

HEADER = ["Name", "Bus", "Capacity (MW)", "Cost per MWh", "Must run"]
UNITS = [HEADER, [7, "north", 100.0, 1.125, True], ["b", " south ", "1 200,5", 50]]
AS_CSV = "name,bus,capacity_mw,cost_per_mwh,must_run\n7,north,100,1.125,true\nb,south,1200.5,50,\n"
SHEET = "xl/worksheets/sheet1.xml"


def workbook(merged=(), **sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for span in merged:
            sheet.merge_cells(span)
    book.save(content)
    return content.getvalue()


def edited(content, old, new, part=SHEET):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return result.getvalue()


WITH_FORMULAS = workbook(Sheet=[HEADER, UNITS[1], ["b", "south", 1200.5, "=25*2", '=""']])
COMPUTED = edited(WITH_FORMULAS, b"<f>25*2</f><v />", b"<f>25*2</f><v>50</v>")
FORMS = {
    "plain": workbook(Sheet=UNITS),
    "title and margins": workbook(["B1:D1"], Sheet=[[None, "My units"], [], *([None, *row] for row in UNITS)]),
    "notes first": workbook(Notes=[["Name", "Ada"]], Data=UNITS),
    "the sheet of that name": workbook(Old=UNITS[:2], Units=UNITS),
    "a wrong declared size": edited(workbook(Sheet=UNITS), b"A1:E3", b"A1:B2"),
    "computed formulas": edited(COMPUTED, b'<c r="E3">', b'<c r="E3" t="str">'),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_workbook_reads_like_the_csv_file(tmp_path, form):
    expected = load_case(tmp_path, units=AS_CSV)
    (tmp_path / "units.csv").unlink()
    (tmp_path / "Units.XLSX").write_bytes(FORMS[form])
    assert_same(load_case(tmp_path, units=None), expected)


@pytest.mark.parametrize(
    ("header", "label"),
    [
        (["Date", "Hour"], lambda hour: [date(2025, 1, 2), hour + 1]),
        (["Date", "Time"], lambda hour: [date(2025, 1, 2), time(hour)]),
        (["Date", "Time"], lambda hour: [date(2025, 1, 2), timedelta(hours=hour + 1)]),
        (["Time"], lambda hour: [datetime(2025, 1, 2, hour)]),
        ([None], lambda hour: [datetime(2025, 1, 2, hour)]),
    ],
)
def test_cells_that_hold_dates_and_times(tmp_path, header, label):
    rows = [[*header, "Shape"], *([*label(hour), hour] for hour in range(24))]
    (tmp_path / "series.xlsx").write_bytes(workbook(Sheet=rows))
    series = load_case(tmp_path, series=None).series
    assert (series.first_day, series.columns["shape"].tolist()) == (date(2025, 1, 2), list(range(24)))


REFUSALS = {
    "row 3: cell 5 is a formula with no saved result": COMPUTED,
    "row 2: cell 1 holds the error #REF!": workbook(Sheet=[HEADER, ["#REF!", "north", 1]]),
    "row 3: the cells D2:D3 are merged": workbook(["D2:D3"], Sheet=UNITS),
    "the sheets 'Old', 'New' could each be the table; name the right one 'units'": workbook(Old=UNITS, New=UNITS),
    "row 5, column capacity_mw: must be a number": workbook(Sheet=[["Title"], [], HEADER, [], ["a", "north", time(1)]]),
    "is empty": workbook(Sheet=[]),
    "cannot be read as an xlsx workbook": FORMS["plain"][:-40],
    "it defines XML entities": edited(FORMS["plain"], b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'),
}


@pytest.mark.parametrize("expected", REFUSALS)
def test_an_unclear_workbook_is_refused(tmp_path, expected):
    (tmp_path / "units.xlsx").write_bytes(REFUSALS[expected])
    (problem,) = problems_of(tmp_path, units=None)
    assert problem.startswith("units.xlsx")
    assert expected in problem
