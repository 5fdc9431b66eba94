"""Files as people and spreadsheets save them."""

import unicodedata
from datetime import date

import pytest

from .cases import load_case, problems_of, series_text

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
        (f"My units\n{UNITS}", "row 1: the first row must name the columns"),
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
    ],
)
def test_dates(tmp_path, spelling):
    series = load_case(tmp_path, series=series_text([spelling.format(day) for day in (12, 13)], Shape=1)).series
    assert (series.first_day, series.days, list(series.columns)) == (date(2025, 1, 12), 2, ["shape"])


def test_dates_with_two_readings_are_refused(tmp_path):
    problems = problems_of(tmp_path, series=series_text(["1/2/2025"], shape=1))
    assert problems[0].startswith("series.csv, row 2, column date: '1/2/2025' leaves the order")
