"""The one reader of tables, CSV or xlsx. Every cell stays text until its column is known to hold numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from cosim.errors import InputError

from ..problems import abridged, nearest, quoted, refuse
from .delimited import read_delimited
from .headers import NOTE_COLUMN, Rows, find_header, header_keys
from .limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, check_count
from .numbers import is_number, number_style
from .workbook import WORKBOOK_SUFFIXES, read_workbook

_NOT_PLAIN = re.compile(r"[^-+.0-9eE]")


@dataclass(frozen=True)
class Sheet:
    path: Path
    usual_decimal_mark: str
    """The one that goes with the file's delimiter."""
    header_row: int
    columns: tuple[str, ...]
    """As `column_key` spells them."""
    rows: dict[int, tuple[str, ...]]
    """By row number, as a spreadsheet counts. Each has a cell for every column."""
    problems: tuple[str, ...]
    """Of the rows that were left out because they do not fit the header."""

    @property
    def header(self) -> str:
        return f"{self.path}, row {self.header_row}"

    def at(self, row: int, column: str) -> str:
        return f"{self.path}, row {row}, column {column}"

    def missing(self, columns: Iterable[str]) -> list[str]:
        return [f"{self.header}: column {column!r} is missing" for column in columns if column not in self.columns]

    def by_column(self, numeric: Collection[str], problems: list[str]) -> dict[str, Sequence[str]]:
        """The cells of each column, in the order of `rows`. `numeric` columns get a decimal point."""
        cells: dict[str, Sequence[str]] = dict.fromkeys(self.columns, ())
        cells.update(zip(self.columns, zip(*self.rows.values(), strict=True), strict=False))
        numbers = {column: cells[column] for column in numeric if column in cells}
        if self.usual_decimal_mark == "." and not any(_NOT_PLAIN.search("".join(texts)) for texts in numbers.values()):
            return cells  # nearly always, and much the quickest
        style, unclear = number_style(chain(*numbers.values()), self.usual_decimal_mark), []
        for column, texts in numbers.items():
            cells[column] = plain = []
            for row, text in zip(self.rows, texts, strict=True):
                try:
                    plain.append(style.plain(text))
                except ValueError as error:
                    unclear.append(f"{self.at(row, column)}: {error}")
                    plain.append(text.replace(",", "."))
        problems += abridged(unclear, str(self.path))
        return cells

    def records(self, numeric: Collection[str], problems: list[str]) -> dict[int, dict[str, str]]:
        """The cells that are not blank, by row and column."""
        rows = zip(*self.by_column(numeric, problems).values(), strict=True)
        return {
            row: {column: str(cell) for column, cell in zip(self.columns, cells, strict=True) if cell}
            for row, cells in zip(self.rows, rows, strict=True)
        }


def read_sheet(path: Path, expected: Sequence[str], *, most_rows: int = MOST_ROWS, index: str = "") -> Sheet:
    """The header must name one of the `expected` columns, or else leave its first, the `index`, unnamed."""
    known = frozenset(expected)
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        rows, delimiter = read_workbook(path, known, most_rows), ""
    else:
        rows, delimiter = read_delimited(path, known, most_rows)
    if not rows:
        raise InputError(f"{path}: is empty; its first row must name the columns")
    header_row, matches = find_header(rows, known)
    check_count(path, len(rows[header_row]), "columns", MOST_COLUMNS)
    header = header_keys(rows[header_row], known)
    if not matches:
        if header[0] or not index:
            raise _no_header(f"{path}, row {header_row}", rows[header_row], expected)
        header[0] = index
    body = {row: cells for row, cells in rows.items() if row > header_row}
    check_count(path, len(body), "rows", most_rows)
    counts = Counter(key for key in header if key not in ("", NOTE_COLUMN))
    refuse(f"{path}, row {header_row}: column {key!r} appears twice" for key, count in counts.items() if count > 1)

    problems = [
        f"{path}, row {row}: looks like data, but stands above the header in row {header_row}"
        for row, cells in rows.items()
        if row < header_row and _looks_like_data(cells, len(counts))
    ]
    fitting = _fitting(path, header, body, problems, pad=not delimiter)
    mark = "," if delimiter == ";" else "."
    return Sheet(path, mark, header_row, tuple(counts), fitting, tuple(abridged(problems, str(path))))


def _no_header(place: str, cells: Sequence[str], expected: Sequence[str]) -> InputError:
    first = next(cell for cell in cells if cell)
    guess = nearest(first, expected)
    return InputError(
        f"{place}: a row at the top must name the columns ({', '.join(expected[:3])}, ...), but the file begins with "
        + (f"{quoted(first)}; did you mean {guess!r}?" if guess else quoted(first))
    )


def _looks_like_data(cells: Sequence[str], columns: int) -> bool:
    """Sorting a spreadsheet can move the header down, and the rows above it must not pass for a title."""
    return sum(map(bool, cells)) >= (3 if columns > 2 else 2) and any(map(is_number, cells))


def _fitting(path: Path, header: list[str], rows: Rows, problems: list[str], pad: bool) -> dict[int, tuple[str, ...]]:
    """A workbook leaves out a row's last empty cells. In a CSV file, a short row has lost a cell somewhere."""
    kept = [position for position, key in enumerate(header) if key not in ("", NOTE_COLUMN)]
    check_count(path, len(rows) * len(kept), "cells", MOST_CELLS)
    fitting = {}
    for row, cells in rows.items():
        if len(cells) == len(header) == len(kept):
            fitting[row] = tuple(cells)
        elif stray := [at for at, cell in enumerate(cells) if cell and (at >= len(header) or not header[at])]:
            advice = "; from pandas, save with index=False" if stray == [0] and cells[0] == "0" else ""
            problems.append(
                f"{path}, row {row}: cell {stray[0] + 1} ({quoted(cells[stray[0]])}) has no column name{advice}"
            )
        elif len(cells) <= kept[-1] and not pad:
            problems.append(f"{path}, row {row}: has {len(cells)} cells, but the header has {kept[-1] + 1}")
        elif any(values := tuple(cells[at] if at < len(cells) else "" for at in kept)):
            fitting[row] = values
    return fitting
