"""Numbers with a decimal point or comma, and with thousands separators where these leave no doubt."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '\u2019\u2009\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"[-+]?\d+(?:\.\d+)?")
_OTHER_MARK = {".": ",", ",": "."}


class StoredNumber(str):
    """A number that a workbook holds as one, so that its point is a decimal point whatever the text around it."""

    __slots__ = ()


@dataclass(frozen=True)
class NumberStyle:
    """What `1,234` and `1.234` mean in one file. A mark that is neither of the two stays unclear."""

    decimal_mark: str | None
    thousands_mark: str | None

    def plain(self, cell: str) -> str:
        """As Python reads numbers. Other text stays as it is. Raises ValueError where there are two readings."""
        if isinstance(cell, StoredNumber):
            return cell
        text = _bare(cell)
        if either := _EITHER.fullmatch(text):
            if either[1] not in (self.decimal_mark, self.thousands_mark):
                raise ValueError(
                    f"in {cell!r}, {either[1]!r} could mark decimals or thousands; "
                    "use one decimal mark throughout, and no thousands separator"
                )
            text = text.replace(either[1], "." if either[1] == self.decimal_mark else "")
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "").replace(",", ".")
        elif _DECIMAL.fullmatch(text):
            text = text.replace(",", ".")
        if cell.endswith("%"):
            return f"{Decimal(text + 'e-2'):f}" if _PLAIN.fullmatch(text) else cell
        return text


def number_style(cells: Iterable[str], usual_mark: str) -> NumberStyle:
    """Judged by the numbers that have one reading. Without any, `usual_mark` is the decimal mark."""
    decimal, thousands = set(), set()
    for text in {_bare(cell) for cell in cells if not isinstance(cell, StoredNumber)}:
        if _EITHER.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            thousands.add(grouped[1])
            decimal.add(grouped[2] or _OTHER_MARK.get(grouped[1]))
        elif match := _DECIMAL.fullmatch(text):
            decimal.add(match[1])
    marks = [mark for mark in _OTHER_MARK if mark in decimal] or [usual_mark]
    if len(marks) > 1:
        return NumberStyle(None, None)
    return NumberStyle(marks[0], _OTHER_MARK[marks[0]] if _OTHER_MARK[marks[0]] in thousands else None)


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_bare(cell)) for pattern in (_PLAIN, _DECIMAL, _GROUPED))


def _bare(cell: str) -> str:
    return cell.replace("\u2212", "-").removesuffix("%").rstrip()
