"""Dates and times of day in the spellings that have only one reading."""

import re
from collections.abc import Iterable
from datetime import date

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, 9)}
_MIDNIGHT = r"(?:[ t]0?0:00(?::00(?:\.0+)?)?)?"
_SPELLINGS = tuple(
    re.compile(spelling + _MIDNIGHT)
    for spelling in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
        r"(?P<day>\d\d?)\.?[-/ ](?P<month>[a-z]+)\.?[-/ ](?P<year>\d{4})",
        r"(?P<month>[a-z]+)\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
)
_YEAR_LAST = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d{4})" + _MIDNIGHT)
_SHORT_YEAR = re.compile(r"(\d\d?[-/. ](?:\d\d?|[a-z]+)[-/. ])(\d\d)" + _MIDNIGHT)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_TIME = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,]\d+)?)?\s?(?P<half>[ap]m)?\s?"
    r"(?P<zone>z|(?:utc|gmt)?(?:(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?)$"
)
_FIRST_SHORT_YEAR = 1969  # as in POSIX
MINUTES_A_DAY = 1440


class OpenOrderError(ValueError):
    """A date that reads one way with the day first, and another with the month first."""


def is_day_first(texts: Iterable[str]) -> bool | None:
    """Whether a column's dates such as 13/1/2025 put the day first. None where they do not settle it."""
    matches = [match for text in set(texts) if (match := _YEAR_LAST.fullmatch(text.casefold()))]
    first, second = (any(int(match[position]) > 12 for match in matches) for position in (1, 2))
    return first if first != second else None


def with_century(text: str) -> str:
    """For a date whose year is known to come last."""
    match = _SHORT_YEAR.fullmatch(text.casefold())
    return f"{match[1]}{_FIRST_SHORT_YEAR + (int(match[2]) - _FIRST_SHORT_YEAR) % 100}" if match else text


def split_time(text: str) -> tuple[str, int | None, int | None]:
    """The text before a time of day, that time to the nearest minute, and its offset from UTC in minutes."""
    folded = text.casefold().partition(" - ")[0]  # a span counts by its start
    match = _TIME.search(folded)
    if not match:
        return text, None, None
    hour = int(match["hour"])
    if match["half"] and hour <= 12:
        hour = hour % 12 + 12 * (match["half"] == "pm")
    # Times filled down a spreadsheet drift to such as 00:59:59.997.
    minute = 60 * hour + int(match["minute"]) + (int(match["second"] or 0) >= 30)
    if minute > MINUTES_A_DAY:
        raise ValueError(f"{text[:40]!r} is not a time of day")
    offset = (60 * int(match["hours"] or 0) + int(match["minutes"] or 0)) * (-1 if match["sign"] == "-" else 1)
    return folded[: match.start()].rstrip(" t,_"), minute, offset if match["zone"] else None


def parse_date(text: str, day_first: bool | None = None) -> date:
    """Raises ValueError with the cause. `1/2/2025` needs `day_first`: it is January in one country only."""
    folded = _WEEKDAY.sub("", text.strip().casefold())
    if day_first is not None and (match := _YEAR_LAST.fullmatch(folded)):
        folded = match.expand(r"\3-\2-\1" if day_first else r"\3-\1-\2")
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(folded):
            try:
                month = _MONTH_NUMBERS.get(match["month"]) or int(match["month"])
                return date(int(match["year"]), month, int(match["day"]))
            except ValueError:
                raise ValueError(f"{text!r} is not a day of the calendar") from None
    if _YEAR_LAST.fullmatch(folded) or _SHORT_YEAR.fullmatch(folded):
        raise OpenOrderError(f"{text[:40]!r} leaves the order of day, month and year open; write it as YYYY-MM-DD")
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", folded):
        raise ValueError(f"{text[:40]!r} looks like a spreadsheet's count of days; format the column as dates")
    raise ValueError(f"must be a date such as 2025-01-31, not {text[:40]!r}")
