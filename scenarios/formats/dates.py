"""Dates in the spellings that have only one reading."""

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
        r"(?P<day>\d\d?)[- ](?P<month>[a-z]+)[- ](?P<year>\d{4})",
        r"(?P<month>[a-z]+) (?P<day>\d\d?),? (?P<year>\d{4})",
    )
)
_YEAR_LAST = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d{4})" + _MIDNIGHT)


def is_day_first(texts: Iterable[str]) -> bool | None:
    """Whether a column's dates such as 13/1/2025 put the day first. None where they do not settle it."""
    matches = [match for text in set(texts) if (match := _YEAR_LAST.fullmatch(text.casefold()))]
    first, second = (any(int(match[position]) > 12 for match in matches) for position in (1, 2))
    return first if first != second else None


def parse_date(text: str, day_first: bool | None = None) -> date:
    """Raises ValueError with the cause. `1/2/2025` needs `day_first`: it is January in one country only."""
    folded = text.strip().casefold()
    if day_first is not None and (match := _YEAR_LAST.fullmatch(folded)):
        folded = match.expand(r"\3-\2-\1" if day_first else r"\3-\1-\2")
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(folded):
            try:
                month = _MONTH_NUMBERS.get(match["month"]) or int(match["month"])
                return date(int(match["year"]), month, int(match["day"]))
            except ValueError:
                raise ValueError(f"{text!r} is not a day of the calendar") from None
    if re.match(r"\d\d?[-/]\d\d?[-/]\d\d", folded):
        raise ValueError(f"{text[:40]!r} leaves the order of day, month and year open; write it as YYYY-MM-DD")
    raise ValueError(f"must be a date such as 2025-01-31, not {text[:40]!r}")
