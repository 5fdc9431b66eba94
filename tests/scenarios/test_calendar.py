"""A flat 1 MW through a leap year and through Berlin's clock changes."""

from datetime import date, datetime

import pytest

from tests.runs import hourly, one_bus

from .cases import load_case, problems_of
from .test_series_times import BERLIN, times

UNIT = "name,bus,capacity_mw,cost_per_mwh\nA,b,100,10\n"


def flat(first, hours, column="shape"):
    moments = times(first, hours, zone="Europe/Berlin")
    return f"time,{column}\n" + "".join(f"{moment:%d.%m.%Y %H:%M},1\n" for moment in moments)


def test_2024_has_8784_mwh_and_its_leap_day_is_run(tmp_path):
    year = flat(datetime(2024, 1, 1), 8784, "load")
    loads = "name,bus,demand_mw,profile\ntown,south,1,load\n"
    series = load_case(tmp_path / "year", BERLIN, series=year, loads=loads).series
    assert (series.days, series.columns["load"].sum()) == (366, 8784)
    run = one_bus(tmp_path, UNIT, [1], series=year, settings=BERLIN | {"start": "2024-02-28", "days": 3})
    assert list(run.dates) == [date(2024, 2, 28), date(2024, 2, 29), date(2024, 3, 1)]
    assert sum(hourly(run, "units", "output_mw")) == pytest.approx(72)


@pytest.mark.parametrize(("day", "hours"), [(datetime(2024, 3, 31), 23), (datetime(2024, 10, 27), 25)])
def test_a_clock_change_day_keeps_its_23_or_25_mwh(tmp_path, day, hours):
    header, *rows = flat(datetime(2024, 1, 1), 8784).splitlines()
    rows = [row if row.startswith(f"{day:%d.%m.}") else row.replace(",1", ",0") for row in rows]
    assert load_case(tmp_path, BERLIN, series="\n".join([header, *rows])).series.columns["shape"].sum() == hours


@pytest.mark.parametrize(("day", "hours", "row"), [(datetime(2024, 3, 31), 23, 4), (datetime(2024, 10, 27), 25, 5)])
def test_a_clock_change_day_alone_is_refused_with_the_cause(tmp_path, day, hours, row):
    (problem,) = problems_of(tmp_path, series=flat(day, hours))
    assert problem.startswith(f"series.csv, row {row}, column time")
    assert "clock change (daylight saving time), set clock.time_zone" in problem
    (problem,) = problems_of(tmp_path, BERLIN, series=flat(day, hours))
    assert "days are in standard time, without clock changes" in problem


def test_a_gap_names_its_file_and_row(tmp_path):
    series = flat(datetime(2024, 1, 1), 48).replace("01.01.2024 10:00,1\n", "")
    (problem,) = problems_of(tmp_path, BERLIN, series=series)
    assert problem == "series.csv, row 12, column time: a gap of 1 h between 01.01.2024 09:00 and 01.01.2024 11:00"
