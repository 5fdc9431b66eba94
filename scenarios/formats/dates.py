"""Dates in the spellings that have only one reading."""

import re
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


def parse_date(text: str) -> date:
    """Raises ValueError with the cause. `1/2/2025` is refused: it is January in one country and February in another."""
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(text.strip().casefold()):
            try:
                month = _MONTH_NUMBERS.get(match["month"]) or int(match["month"])
                return date(int(match["year"]), month, int(match["day"]))
            except ValueError:
                raise ValueError(f"{text!r} is not a day of the calendar") from None
    if re.match(r"\d\d?[-/]\d\d?[-/]\d\d", text.strip()):
        raise ValueError(f"{text[:40]!r} could be day first or month first; write it as YYYY-MM-DD")
    raise ValueError(f"must be a date such as 2025-01-31, not {text[:40]!r}")
