"""Reads `series.csv`: whole days of 24 hours, in any row order."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from cosim.agents import HOURS_A_DAY, Series
from cosim.errors import InputError
from cosim.optim import Floats

from .clock import Clock
from .formats import Sheet, is_day_first, parse_date, read_sheet
from .problems import quoted, refuse

LARGEST_VALUE = 1e9
_MOST_OF_A_KIND = 10
_DECIMALS = 6
_TIME_COLUMNS = ("date", "hour")

Hours = dict[date, list[tuple[int, int]]]
"""For each day, its hours with their row numbers."""


@dataclass(frozen=True, eq=False)
class SeriesTable:
    source: str
    names: tuple[str, ...] | None = None
    """None when not even the header could be read."""
    series: Series | None = None
    """None when the days are not in order. A cell that could not be read is NaN."""
    row_numbers: Sequence[int] = ()
    header_row: int = 1

    @property
    def header(self) -> str:
        return f"{self.source}, row {self.header_row}"

    def at(self, position: int, column: str) -> str:
        where = f"row {self.row_numbers[position]}" if self.row_numbers else f"hour {position + 1}"
        return f"{self.source}, {where}, column {column}"


def built_series(source: str, first_day: date, columns: Mapping[str, Floats]) -> SeriesTable:
    """Rounded, so that the last bits of a platform's `exp` or `cos` do not reach the checksums."""
    rounded = {name: np.round(values, _DECIMALS) for name, values in columns.items()}
    series = _frozen_series(first_day, len(next(iter(columns.values()))) // HOURS_A_DAY, rounded)
    return SeriesTable(f"series built from {source}", tuple(series.columns), series)


def read_series(path: Path, problems: list[str], clock: Clock | None = None) -> SeriesTable:
    sheet = read_sheet(path, _TIME_COLUMNS)
    refuse(sheet.missing(_TIME_COLUMNS))
    if not sheet.rows and not sheet.problems:
        raise InputError(f"{path}: has no rows; it needs the 24 hours of at least one day")
    names = [name for name in sheet.columns if name not in _TIME_COLUMNS]
    unclear: list[str] = []
    records = sheet.records([*names, "hour"], unclear)
    problems += _abridged(unclear, str(path))
    values = {name: _numbers(sheet, records, name, problems) for name in names}
    faults = _abridged(list(sheet.problems), str(path))
    days = _hours_by_day(path, records, faults)
    faults = faults or _abridged(list(_calendar_problems(path, days)), str(path))
    problems += faults
    if faults:
        return SeriesTable(str(path), tuple(values), header_row=sheet.header_row)
    order = [row for day in sorted(days) for _, row in sorted(days[day])]
    columns = {name: np.array([by_row[row] for row in order]) for name, by_row in values.items()}
    return SeriesTable(str(path), tuple(values), _frozen_series(min(days), len(days), columns), order, sheet.header_row)


def _frozen_series(first_day: date, days: int, columns: Mapping[str, Floats]) -> Series:
    frozen = {name: columns[name] + 0.0 for name in sorted(columns)}  # adding zero turns −0 into 0
    for values in frozen.values():
        values.flags.writeable = False
    return Series(first_day, days, frozen)


def _abridged(problems: list[str], place: str) -> list[str]:
    """A fault in a series tends to repeat in thousands of rows."""
    more = len(problems) - _MOST_OF_A_KIND
    return problems if more <= 1 else [*problems[:_MOST_OF_A_KIND], f"{place}: and {more} more like these"]


def _number(cell: str | None) -> float:
    try:
        return float(cell or "nan")
    except ValueError:
        return math.nan


def _numbers(
    sheet: Sheet, records: Mapping[int, Mapping[str, str]], column: str, problems: list[str]
) -> dict[int, float]:
    values = {row: _number(record.get(column)) for row, record in records.items()}
    faults = []
    for row, value in values.items():
        if not abs(value) <= LARGEST_VALUE:
            cell, values[row] = records[row].get(column), math.nan
            wanted = f"within ±{LARGEST_VALUE:g}" if math.isfinite(value) else "a finite number"
            why = f"must be {wanted}, not {quoted(cell)}" if cell else "needs a value"
            faults.append(f"{sheet.path}, row {row}, column {column}: {why}")
    problems += _abridged(faults, f"{sheet.path}, column {column}")
    return values


def _hours_by_day(path: Path, records: Mapping[int, Mapping[str, str]], problems: list[str]) -> Hours:
    days: Hours = {}
    bad_dates, bad_hours, parse = [], [], cache(parse_date)
    day_first = is_day_first(record.get("date", "") for record in records.values())
    for row, record in records.items():
        hour = _number(record.get("hour"))
        # Hour 25 passes here, to be named as a clock change once its day is known.
        if not (hour.is_integer() and 1 <= hour <= HOURS_A_DAY + 1):
            why = f"must be 1 to 24 (the hour ending), not {quoted(record.get('hour', ''))}"
            bad_hours.append(f"{path}, row {row}, column hour: {why}")
            hour = 0
        try:
            days.setdefault(parse(record.get("date", ""), day_first), []).append((int(hour), row))
        except ValueError as error:
            bad_dates.append(f"{path}, row {row}, column date: {error}")
    problems += _abridged(bad_dates, f"{path}, column date") + _abridged(bad_hours, f"{path}, column hour")
    return days


def _calendar_problems(path: Path, days: Hours) -> Iterator[str]:
    for day, rows in sorted(days.items()):
        first_rows = dict(reversed(rows))
        missing = [hour for hour in range(1, HOURS_A_DAY + 1) if hour not in first_rows]
        surplus = [(hour, row) for hour, row in rows if hour > HOURS_A_DAY or row != first_rows[hour]]
        clock_change = ""
        if len(missing) + len(surplus) == 1:
            clock_change = (
                f". The day has {len(rows)} hours: if that is a clock change (daylight saving time), "
                "give the series in standard time or UTC, where every day has 24"
            )
        if missing:
            row = min((entry for entry in rows if entry[0] > missing[0]), default=max(rows))[1]
            yield f"{path}, row {row}, column hour: {day} lacks hour {', '.join(map(str, missing))}{clock_change}"
        for hour, row in surplus:
            why = "has an hour 25" if hour > HOURS_A_DAY else f"has a duplicate of hour {hour}"
            yield f"{path}, row {row}, column hour: {day} {why}{clock_change}"
    for before, after in pairwise(sorted(days)):
        if after - before > timedelta(1):
            yield f"{path}, row {min(days[after])[1]}, column date: a gap: no day between {before} and {after}"
