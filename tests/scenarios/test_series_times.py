"""Times as operators and spreadsheets write them. A row's value is its place in true time."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from cosim.scenarios import load_scenario, write_scenario

from .cases import assert_same, load_case, problems_of

HOUR = timedelta(hours=1)
BERLIN = {"clock.time_zone": "Europe/Berlin"}
JANUARY = datetime(2025, 1, 12)


def table(header, labels):
    return f"{header},shape\n" + "".join(f"{label},{value}\n" for value, label in enumerate(labels))


def times(first, hours, minutes=60, zone=None):
    """With a zone, `first` and the results are local time."""
    first = first.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC) if zone else first
    moments = [first + timedelta(minutes=minutes * step) for step in range(hours * 60 // minutes)]
    return [moment.astimezone(ZoneInfo(zone)) for moment in moments] if zone else moments


def wall_clock(moments):
    return table("time", (f"{moment:%Y-%m-%d %H:%M}" for moment in moments))


def read(folder, series, settings=None):
    found = load_case(folder, settings, series=series).series
    assert list(found.columns) == ["shape"]
    return found.first_day, found.columns["shape"].tolist()


FORMS = {
    "hours from 0": ("date,hour", lambda t: f"{t:%Y-%m-%d},{t.hour}"),
    "hour ending": ("Date,Hour Ending", lambda t: f"{t:%m/%d/%Y},{t.hour + 1:02}:00"),
    "HE01": ("Date,HE", lambda t: f"{t:%m/%d/%Y},HE{t.hour + 1:02}"),
    "0 closes the day": ("date,hour", lambda t: f"{t:%Y-%m-%d},{(t + HOUR).hour}"),
    "00:00 closes the day": ("date,time", lambda t: f"{t:%Y-%m-%d},{t + HOUR:%H:%M}"),
    "year, month, day": ("Year,Month,Day,Hour", lambda t: f"{t.year},{t.month},{t.day},{t.hour + 1}"),
    "date and time": ("Date,Time", lambda t: f"{t:%d.%m.%Y,%H:%M}"),
    "iso": ("timestamp", datetime.isoformat),
    "times in the date column": ("date", str),
    "a pandas index": ("", str),
    "utc": ("time", lambda t: f"{t.isoformat()}.000Z"),
    "an offset": ("time", lambda t: f"{t}-05:00"),
    "stamps at the end": ("time", lambda t: t + HOUR),
    "am and pm": ("Date/Time", lambda t: f"{t:%m/%d/%Y %I:%M:%S} {'AM' if t.hour < 12 else 'PM'}"),
    "midnight as a date": ("time", lambda t: str(t).removesuffix(" 00:00:00")),
    "drift": ("time", lambda t: t - timedelta(milliseconds=3)),
    "spans": ("time", lambda t: f"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_spelling_of_time_reads_the_same(tmp_path, form):
    header, label = FORMS[form]
    assert read(tmp_path, table(header, map(label, times(JANUARY, 48)))) == (JANUARY.date(), list(range(48)))


@pytest.mark.parametrize(("minutes", "first_hours"), [(30, [0.5, 2.5]), (15, [1.5, 5.5]), (5, [5.5, 17.5])])
@pytest.mark.parametrize("ending", [False, True])
def test_parts_of_an_hour_are_averaged(tmp_path, minutes, first_hours, ending):
    day, values = read(tmp_path, wall_clock(times(JANUARY + timedelta(minutes=minutes * ending), 24, minutes)))
    assert (day, len(values), values[:2]) == (JANUARY.date(), 24, first_hours)


def test_energy_in_parts_of_an_hour_is_not_averaged_unasked(tmp_path):
    rows = "".join(f"{moment},1,0.25,30\n" for moment in times(JANUARY, 24, 15))
    series = f"time,shape,Load (MWh),Price (EUR/MWh)\n{rows}"
    (problem,) = problems_of(tmp_path, series=series)
    assert problem.startswith("series.csv, row 1, column load_(mwh): could be the energy of each 15 minutes")
    columns = load_case(tmp_path, toml='[clock]\nwithin_hour = { "Load (MWh)" = "sum" }', series=series).series.columns
    assert [columns[name][0] for name in ("load_(mwh)", "price_(eur/mwh)")] == [1, 30]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/New_York", "Australia/Sydney", "Europe/Dublin"])
def test_a_local_leap_year_keeps_every_hour_in_order(tmp_path, zone):
    series = wall_clock(times(datetime(2024, 1, 1), 8784, zone=zone))
    assert read(tmp_path, series, {"clock.time_zone": zone}) == (date(2024, 1, 1), list(range(8784)))


SUMMER = times(datetime(2024, 3, 30), 213 * 24, zone="Europe/Berlin")  # over both changes


def test_offsets_in_the_file_need_no_setting(tmp_path):
    assert read(tmp_path, table("time", SUMMER)) == (date(2024, 3, 30), list(range(len(SUMMER))))


def test_utc_is_cut_into_the_days_of_the_zone(tmp_path):
    series = table("time", (moment.astimezone(UTC) for moment in SUMMER[:72]))
    assert read(tmp_path, series, BERLIN) == (date(2024, 3, 30), list(range(72)))


def test_quarter_hours_newest_first_over_the_autumn_change(tmp_path):
    header, *rows = wall_clock(times(datetime(2024, 10, 27, 1), 24, 15, "Europe/Berlin")).splitlines()
    found = read(tmp_path, "\n".join([header, *rows[::-1]]), BERLIN | {"clock.marks": "beginning"})
    assert found == (date(2024, 10, 27), [1.5 + 4 * hour for hour in range(24)])


def hours_ending(spring, autumn):
    days = [date(2024, 3, 9) + timedelta(offset) for offset in range(241)]
    changes = {date(2024, 3, 10): spring, date(2024, 11, 3): autumn}
    return table("date,hour", (f"{day},{hour}" for day in days for hour in changes.get(day, range(1, 25))))


@pytest.mark.parametrize(
    ("spring", "autumn"),
    [
        ([1, 2, *range(4, 25)], [1, 2, *range(2, 25)]),
        ([1, *range(3, 25)], [1, *range(1, 25)]),
        ([1, *range(3, 25)], [1, 2, "02X", *range(3, 25)]),
        (range(1, 24), range(1, 26)),
    ],
)
def test_hour_numbers_around_clock_changes(tmp_path, spring, autumn):
    found = read(tmp_path, hours_ending(spring, autumn), {"clock.time_zone": "America/New_York"})
    assert found == (date(2024, 3, 9), list(range(241 * 24)))


def test_an_hour_25_in_the_middle_of_its_day_is_not_moved_to_the_end(tmp_path):
    series = hours_ending(range(1, 24), [1, 2, 25, *range(3, 25)])
    assert problems_of(tmp_path, {"clock.time_zone": "America/New_York"}, series=series)


def test_whole_days_of_summer_time_stay_as_they_are(tmp_path):
    assert read(tmp_path, wall_clock(times(datetime(2024, 7, 1), 48)), BERLIN) == (date(2024, 7, 1), list(range(48)))


def test_partial_days_are_dropped_on_request_and_the_copy_needs_no_clock(tmp_path):
    settings = {"clock.partial_days": "drop", "clock.marks": "beginning"}
    case = load_case(tmp_path / "mine", settings, series=wall_clock(times(JANUARY - 2 * HOUR, 30)))
    assert (case.series.first_day, case.series.columns["shape"].tolist()) == (JANUARY.date(), list(range(2, 26)))
    write_scenario(case, tmp_path / "copy")
    assert_same(load_scenario(tmp_path / "copy"), case)


DAY = times(JANUARY, 24)
NO_LEAP_DAY = times(datetime(2024, 2, 28), 24) + times(datetime(2024, 3, 1), 24)
AUTUMN = times(datetime(2024, 10, 26, 1), 72, zone="Europe/Berlin")
REFUSALS = [
    (wall_clock(times(datetime(2024, 3, 31), 24)), BERLIN, "row 4, column time: 2024-03-31 02:00 does not exist in"),
    (wall_clock(times(datetime(2024, 10, 27), 24)), BERLIN, "row 5, column time: a gap of 1 h between"),
    (wall_clock(AUTUMN[24:48] + AUTUMN[:24] + AUTUMN[48:]), BERLIN, "comes twice in Europe/Berlin; sort the rows"),
    (wall_clock(NO_LEAP_DAY), {}, "2024 is a leap year: add 29 February"),
    (wall_clock(times(JANUARY, 25)), {}, "row 26, column time: the last day, 2025-01-13, has only 1 of its 24 hours"),
    (wall_clock(times(JANUARY + 5 * HOUR, 48)), {"clock.partial_days": "drop"}, "set clock.marks"),
    (wall_clock(DAY[:5]), {"clock.partial_days": "drop"}, "holds no whole day"),
    (wall_clock(times(JANUARY + HOUR / 2, 24)), {}, "row 2, column time: the intervals begin 30 minutes past"),
    (wall_clock(times(JANUARY, 48, 120)), {}, "row 3, column time: the rows are 120 minutes apart"),
    (wall_clock([*DAY[:9], DAY[9] + HOUR / 6, *DAY[10:]]), {}, "row 11, column time: 2025-01-12 09:10 is 70 minutes"),
    (table("time", [*DAY[:23], f"{DAY[23]}Z"]), {}, "row 25, column time: only one of"),
    (table("time", (f"{moment} PST" for moment in DAY)), {}, "row 2, column time: must be a date and time such as"),
    (table("time", [45669.5]), {}, "looks like a spreadsheet's count of days"),
    (table("date", ["2025-01-12"]), {}, "row 1: column 'hour' is missing"),
    (table("date,huor", ["2025-01-12,1"]), {}, "is 'huor' meant to be it?"),
    (table("date,hour_beginning", ["2025-01-12,24"]), {}, "row 2, column hour_beginning: 2025-01-12 hour 24 is"),
    (wall_clock(DAY), {"clock.time_zone": "berlin"}, "unknown time zone 'berlin'; did you mean 'Europe/Berlin'?"),
    (wall_clock(DAY), {"clock.within_hour.shap": "sum"}, "unknown column 'shap'; did you mean 'shape'?"),
]


@pytest.mark.parametrize(("series", "settings", "expected"), REFUSALS, ids=[case[2][-40:] for case in REFUSALS])
def test_unclear_times_are_refused(tmp_path, series, settings, expected):
    assert expected in problems_of(tmp_path, settings, series=series)[0]
