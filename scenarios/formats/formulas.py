"""Keeps names from becoming formulas when a spreadsheet opens a CSV file of ours."""

import re
from typing import TypeVar

T = TypeVar("T")

# Where the list separator is a semicolon, a spreadsheet begins a new cell after one.
_CELL_START = r"(^|[;\t\r\n])"
_FORMULA = r"(?=[\s'\"]*[-=+@])"
_NEEDS_GUARD = re.compile(_CELL_START + _FORMULA)
_HAS_GUARD = re.compile(f"{_CELL_START}'{_FORMULA}")
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")


def spreadsheet_text(cell: T) -> T | str:
    """Puts `'` before text that a spreadsheet would compute. Numbers, and all that is not text, stay as they are."""
    return _NEEDS_GUARD.sub(r"\1'", cell) if isinstance(cell, str) and not _NUMBER.fullmatch(cell) else cell


def without_guard(cell: str) -> str:
    """Undoes `spreadsheet_text`."""
    return _HAS_GUARD.sub(r"\1", cell) if "'" in cell else cell
