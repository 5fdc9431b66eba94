"""The cells of a CSV file."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from cosim.errors import InputError

from .formulas import without_guard
from .headers import ROWS_SEARCHED, Rows, find_header
from .limits import MOST_CELLS, check_count
from .text import read_text

_DELIMITERS = ",;\t|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_CHARACTERS_SEARCHED = 1_000_000


def read_delimited(path: Path, expected: Collection[str], most_rows: int) -> tuple[Rows, str]:
    """The rows, and the delimiter under which the header names most of the `expected` columns."""
    text = read_text(path)
    if (hint := _EXCEL_HINT.match(text)) and hint[1] != '"':
        text, delimiter = text[hint.end() :], hint[1]
    else:
        top = text[:_CHARACTERS_SEARCHED]
        marks = [mark for mark in _DELIMITERS if mark == "," or mark in top]
        delimiter = max(marks, key=lambda mark: _fit(path, top, mark, expected)) if len(marks) > 1 else ","
    check_count(path, text.count(delimiter) + text.count("\n"), "cells", MOST_CELLS)
    rows = dict(islice(_split(path, text, delimiter), most_rows + ROWS_SEARCHED + 1))
    return rows, delimiter


def _fit(path: Path, text: str, delimiter: str, expected: Collection[str]) -> tuple[int, int]:
    rows: Rows = {}
    with suppress(InputError):
        rows.update(islice(_split(path, text, delimiter), ROWS_SEARCHED))
    row, matches = find_header(rows, expected)
    return matches, len(rows.get(row, ()))


def _split(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty."""
    row = 0
    try:
        for row, cells in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1):
            stripped = [cell.strip() for cell in cells]
            joined = "".join(stripped)
            if "\n" in joined:
                raise InputError(f"{path}, row {row}: a cell runs over several lines; is a quotation mark left open?")
            if joined:
                yield row, [without_guard(cell) for cell in stripped] if "'" in joined else stripped
    except csv.Error as error:
        raise InputError(f"{path}, row {row + 1}: {error}; is a quotation mark left open?") from None
