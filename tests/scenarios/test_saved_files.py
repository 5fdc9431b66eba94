"""Files as people and spreadsheets save them."""

import re
import unicodedata
from datetime import date

import pytest

from cosim.errors import InputError
from cosim.scenarios import load_scenario, write_scenario
from cosim.scenarios.formats import read_json

from .cases import SMALLEST, assert_same, load_case, problems_of, series_text

BUSES = "name\nZürich\nNA\n007\nsouth\n"
UNITS = "name,bus,capacity_mw,cost_per_mwh\n1.5,Zürich,1200.5,-10.25\nNA,NA,100,50\n007,007,2500,0\n"
GERMAN = UNITS.replace(",", ";").replace("0.", "0,")
FORMS = {
    "bom": UNITS.encode("utf-8-sig"),
    "utf-16": UNITS.encode("utf-16"),
    "utf-16 without a mark": UNITS.encode("utf-16-be"),
    "windows": UNITS.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": UNITS.replace("\n", "\r"),
    "decomposed accents": unicodedata.normalize("NFD", UNITS),
    "tabs": UNITS.replace(",", "\t"),
    "decimal commas": GERMAN,
    "excel's hint": f"sep=;\n{GERMAN}",
    "quoted decimal comma": UNITS.replace("1200.5", '"1200,5"'),
    "header case": UNITS.replace("name,bus,capacity_mw", "Name, BUS ,Capacity MW"),
    "spaces": UNITS.replace(",", " ,\xa0"),
    "empty rows and columns": "\n" + UNITS.replace("\n", ",,\n,,,,\n"),
    "typographic minus": UNITS.replace("-", "−"),
    "a title": f"Units; as of May, final\n\n{UNITS}",
    "a title with other separators": f"Units, all of them, in MW, final\n{GERMAN}",
    "export details": f"Name,My system\nRows,3\n\n{UNITS}",
    "group names": f"Plant,,Economics,\n{UNITS}",
    "units in brackets": UNITS.replace("capacity_mw,cost_per_mwh", "Capacity (MW),Cost/MWh"),
    "thousands commas": UNITS.replace("1200.5", '"1,200.5"').replace("2500", '"2,500"'),
    "thousands points": GERMAN.replace("1200", "1.200").replace("2500", "2.500"),
    "thousands spaces": GERMAN.replace("1200", "1\u202f200").replace("2500", "2\xa0500"),
    "percent": UNITS.replace("-10.25", "-1025%"),
    "notes": UNITS.replace("\n", ",x\n").replace("mwh,x", "mwh,Note"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_the_same(tmp_path, form):
    generators = load_case(tmp_path, buses=BUSES, units=FORMS[form]).system.generators
    assert [(g.unit.name, g.unit.bus, g.unit.capacity_mw, *g.cost_per_mwh) for g in generators] == [
        ("007", "007", 2500, 0),
        ("1.5", "Zürich", 1200.5, -10.25),
        ("NA", "NA", 100, 50),
    ]


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        (UNITS.replace("2500", '"2,500"'), "row 4, column capacity_mw: in '2,500', ',' could mark decimals or"),
        (GERMAN.replace("2500", "2.500"), "row 4, column capacity_mw: in '2.500', '.' could mark decimals or"),
        ("name;bus;capacity_mw\na;NA;2.500\n", "could mark decimals or thousands"),
        (UNITS.replace("1200.5", '"1200,5"').replace("-10.25", "1").replace("2500", "2.500"), "in '2.500', '.' could"),
        (UNITS.partition("\n")[2], "row 1: a row at the top must name the columns"),
        ("nmae\na\n", "begins with 'nmae'; did you mean 'name'?"),
        (f"z,NA,5,5\n{UNITS}", "row 1: looks like data, but stands above the header in row 2"),
        (UNITS.replace("007,007", "Łódź,007").replace("Zürich", "NA").encode("cp1250"), "line 4: is not plain text"),
        (UNITS.replace("NA,NA", "NA\0,NA"), "line 3: is not plain text: it holds the control character"),
        (UNITS.replace("NA,NA", '"NA,NA'), "row 3: a cell runs over several lines"),
        (UNITS.replace("Zürich", "Москва").encode("cp1251"), "not plain text in one known encoding"),
        (UNITS.encode() + b"\xe9,NA,1,1\n", "not plain text in one known encoding"),
        (b"PK\x03\x04\x14\x00", "not plain text"),
    ],
)
def test_an_unclear_file_is_refused(tmp_path, units, expected):
    (problem,) = problems_of(tmp_path, buses=BUSES, units=units)
    assert expected in problem


@pytest.mark.parametrize(
    "spelling",
    [
        "2025/1/{}",
        "202501{}",
        "{}.01.2025",
        "{}-Jan-2025",
        "January {} 2025",
        "1/{}/2025",
        "{}/1/2025",
        "2025-01-{} 00:00",
        "{}/Jan/2025",
        "Mon {}. January 2025",
    ],
)
def test_dates(tmp_path, spelling):
    series = load_case(tmp_path, series=series_text([spelling.format(day) for day in (12, 13)], Shape=1)).series
    assert (series.first_day, series.days, list(series.columns)) == (date(2025, 1, 12), 2, ["shape"])


def test_dates_with_two_readings_are_refused(tmp_path):
    problems = problems_of(tmp_path, series=series_text(["1/2/2025"], shape=1))
    assert problems[0].startswith("series.csv, row 2, column date: '1/2/2025' leaves the order")
    assert "set clock.date_order" in problems[0]


@pytest.mark.parametrize("spelling", ["1/2/2025", "1/2/25"])
@pytest.mark.parametrize(("order", "day"), [("day-first", date(2025, 2, 1)), ("month-first", date(2025, 1, 2))])
def test_the_order_of_a_date_can_be_stated(tmp_path, spelling, order, day):
    case = load_case(tmp_path, {"clock.date_order": order}, series=series_text([spelling], shape=1))
    assert case.series.first_day == day


def test_names_are_written_as_text_and_read_back_the_same(tmp_path):
    names = ["=1+1", "+SUM(A1)", "-a", "@b", "a;=b", "''=c", "'t Zand", "-5"]
    buses = "name\nnorth\nsouth\n" + "\n".join(names)
    loads, series = SMALLEST["loads"].replace("shape", "=x"), series_text(**{"=x": -0.5})
    case = load_case(tmp_path / "mine", buses=buses, loads=loads, series=series)
    write_scenario(case, tmp_path / "copy")
    assert_same(load_scenario(tmp_path / "copy"), case)
    written = "".join(path.read_text(encoding="utf-8") for path in (tmp_path / "copy").glob("*.csv"))
    cells = set(re.split("[,;\n]", written))
    assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} == {"-5", "-0.5"}
    assert {"'=1+1", "'=x", "'t Zand"} <= cells


def test_a_keyword_is_read_in_any_case(tmp_path):
    case = load_case(tmp_path, reserves="name,requirement_mw,direction\nReg,5,DOWN\n")
    assert [(row.name, row.direction) for row in case.tables.reserves] == [("Reg", "down")]


def test_a_repeated_json_key_is_refused(tmp_path):
    (path := tmp_path / "case.json").write_text('{"units": {"a": 1, "b": 2, "b": 3}}')
    with pytest.raises(InputError, match="the key 'b' appears twice"):
        read_json(path)
