"""Finds the row that names a table's columns, under whatever title stands above it."""

import re
from collections.abc import Collection, Sequence
from itertools import islice

ROWS_SEARCHED = 30
NOTE_COLUMN = "note"
_WORD = re.compile(r"[^\W_]+|[%$€£]")

Rows = dict[int, list[str]]
"""The rows that are not empty, by their number as a spreadsheet counts."""


def column_key(name: str) -> str:
    """Lower case, with `_` for spaces."""
    return "_".join(name.lower().split())


def header_keys(cells: Sequence[str], expected: Collection[str]) -> list[str]:
    """Punctuation is passed over where that gives an expected name, so `Capacity (MW)` is `capacity_mw`."""
    keys = [column_key(cell) for cell in cells]
    absent = set(expected).difference(keys)
    for position, key in enumerate(keys):
        if key not in expected and not key.isalnum():
            plain = ("_".join(_WORD.findall(key.replace("/", slash))) for slash in ("_per_", "_"))
            keys[position] = next((name for name in plain if name in absent), key)
    return keys


def find_header(rows: Rows, expected: Collection[str]) -> tuple[int, int]:
    """The row that names most `expected` columns, and how many. If none names any, the first row."""
    best, best_fit = min(rows, default=0), (0, 0)
    for row, cells in islice(rows.items(), ROWS_SEARCHED):
        keys = set(header_keys(cells, expected))
        if matches := len(keys.intersection(expected)):
            # Words settle a tie between a header and a line above it such as `Date,2025-01-31`.
            fit = (matches + (NOTE_COLUMN in keys), sum(key[:1].isalpha() for key in keys))
            best, best_fit = (row, fit) if fit > best_fit else (best, best_fit)
    return best, best_fit[0]
