"""The one reader of CSV files. Every cell stays text until its column is known to hold numbers."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from cosim.errors import InputError

from ..problems import quoted, refuse
from .formulas import without_guard
from .text import read_text

_DELIMITERS = ",;\t|"
_NOTE_COLUMN = "note"
_EXCEL_HINT = re.compile(r"sep=(.)\n", re.IGNORECASE)
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


@dataclass(frozen=True)
class Sheet:
    path: Path
    delimiter: str
    header_row: int
    columns: tuple[str, ...]
    """As `column_key` spells them."""
    rows: dict[int, tuple[str, ...]]
    """By row number, as a spreadsheet counts. Each has a cell for every column."""
    problems: tuple[str, ...]
    """One for each row that was left out because it does not fit the header."""

    @property
    def header(self) -> str:
        return f"{self.path}, row {self.header_row}"

    def missing(self, columns: Iterable[str]) -> list[str]:
        return [f"{self.header}: column {column!r} is missing" for column in columns if column not in self.columns]

    def records(self, numeric: Collection[str], problems: list[str]) -> dict[int, dict[str, str]]:
        """The cells that are not blank, by row and column. `numeric` columns get a decimal point."""
        records = {
            row: {column: cell for column, cell in zip(self.columns, cells, strict=True) if cell}
            for row, cells in self.rows.items()
        }
        numbers = [
            (row, column, cells[column]) for row, cells in records.items() for column in numeric if column in cells
        ]
        decimal_mark = self._decimal_mark(cell for _, _, cell in numbers)
        for row, column, cell in numbers:
            if decimal_mark != "." or "," in cell or not cell.isascii():
                if (unclear := _MAYBE_THOUSANDS.fullmatch(cell)) and unclear[1] != decimal_mark:
                    problems.append(
                        f"{self.path}, row {row}, column {column}: in {cell!r}, {unclear[1]!r} could mark decimals or "
                        "thousands; use one decimal mark throughout, and no thousands separator"
                    )
                cell = cell.replace("\u2212", "-")
                records[row][column] = cell.replace(",", ".") if _DECIMAL.fullmatch(cell) else cell
        return records

    def _decimal_mark(self, cells: Iterable[str]) -> str | None:
        """The mark of the numbers that leave no doubt, or else the one that goes with the delimiter."""
        if self.delimiter == ",":
            return "."
        marks = {
            match[1] for cell in cells if (match := _DECIMAL.fullmatch(cell)) and not _MAYBE_THOUSANDS.fullmatch(cell)
        }
        return None if len(marks) > 1 else marks.pop() if marks else "," if self.delimiter == ";" else "."


def column_key(name: str) -> str:
    """Lower case, with `_` for spaces."""
    return "_".join(name.lower().split())


def read_sheet(path: Path, expected: Sequence[str]) -> Sheet:
    """The first row that is not empty must name at least one of the `expected` columns."""
    text = read_text(path)
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = max(_DELIMITERS, key=text.lstrip().partition("\n")[0].count)
    rows = _split(path, text, delimiter)
    if not rows:
        raise InputError(f"{path}: is empty; its first row must name the columns")
    header_row = min(rows)
    first_cells = rows.pop(header_row)
    header = [column_key(name) for name in first_cells]
    if not set(header) & set(expected):
        raise InputError(
            f"{path}, row {header_row}: the first row must name the columns ({', '.join(expected[:3])}, ...), "
            f"but it begins with {quoted(first_cells[0])}"
        )
    refuse(f"{path}, row {header_row}: column {key!r} appears twice" for key in header if key and header.count(key) > 1)
    kept = [position for position, key in enumerate(header) if key not in ("", _NOTE_COLUMN)]

    fitting, problems = {}, []
    for row, cells in rows.items():
        if len(cells) == len(header) == len(kept):  # nearly always, and much the quickest
            fitting[row] = tuple(cells)
            continue
        stray = [at for at, cell in enumerate(cells) if cell and (at >= len(header) or not header[at])]
        if stray:
            advice = "; from pandas, save with index=False" if stray == [0] and cells[0] == "0" else ""
            problems.append(
                f"{path}, row {row}: cell {stray[0] + 1} ({quoted(cells[stray[0]])}) has no column name{advice}"
            )
        elif len(cells) <= kept[-1]:
            problems.append(f"{path}, row {row}: has {len(cells)} cells, but the header has {kept[-1] + 1}")
        elif any(values := tuple(cells[position] for position in kept)):
            fitting[row] = values
    return Sheet(path, delimiter, header_row, tuple(header[position] for position in kept), fitting, tuple(problems))


def _split(path: Path, text: str, delimiter: str) -> dict[int, list[str]]:
    """The rows that are not empty."""
    rows, row = {}, 0
    try:
        for row, cells in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1):
            stripped = [without_guard(cell.strip()) for cell in cells]
            if "\n" in "".join(stripped):
                raise InputError(f"{path}, row {row}: a cell runs over several lines; is a quotation mark left open?")
            if any(stripped):
                rows[row] = stripped
    except csv.Error as error:
        raise InputError(f"{path}, row {row + 1}: {error}; is a quotation mark left open?") from None
    return rows
