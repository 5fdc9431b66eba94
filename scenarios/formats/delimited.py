"""The one reader of CSV files. Every cell stays text until its column is known to hold numbers."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from cosim.errors import InputError

from ..problems import refuse
from .text import read_text

_DELIMITERS = ",;\t|"
_EXCEL_HINT = re.compile(r"sep=(.)\n", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Sheet:
    path: Path
    delimiter: str
    header_row: int
    header: tuple[str, ...]
    """As written, without the spaces around each name."""
    rows: dict[int, tuple[str, ...]]
    """By row number, as a spreadsheet counts. Each is as long as the header."""
    problems: tuple[str, ...]
    """One for each row that was left out because it does not fit the header."""

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(_column_key(name) for name in self.header)

    def records(self, numeric: Collection[str]) -> dict[int, dict[str, str]]:
        """The cells that are not blank, by row and column. `numeric` columns get a decimal point."""
        columns = self.columns
        records = {
            row: {column: cell for column, cell in zip(columns, cells, strict=True) if cell}
            for row, cells in self.rows.items()
        }
        numbers = [(record, column) for record in records.values() for column in numeric if column in record]
        commas = [record[column] for record, column in numbers if _DECIMAL_COMMA.fullmatch(record[column])]
        points = any("." in record[column] for record, column in numbers)
        comma_is_decimal = not points and (self.delimiter == ";" or not all(map(_GROUPED.fullmatch, commas)))
        for record, column in numbers:
            cell = record[column].replace("\u2212", "-")
            if commas and not comma_is_decimal and _GROUPED.fullmatch(cell) and ("," in cell or self.delimiter == ";"):
                cell += " (a decimal mark or a thousands separator?)"  # now no number, so its reader refuses it
            elif commas and _DECIMAL_COMMA.fullmatch(cell):
                cell = cell.replace(",", ".")
            record[column] = cell
        return records


def read_sheet(path: Path) -> Sheet:
    text = read_text(path)
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = max(_DELIMITERS, key=text.lstrip().partition("\n")[0].count)
    rows = _split(path, text, delimiter)
    if not rows:
        raise InputError(f"{path}: is empty; its first row must name the columns")
    header_row = min(rows)
    header = rows.pop(header_row)
    named = [position for position, name in enumerate(header) if name]
    keys = [_column_key(header[position]) for position in named]
    refuse(f"{path}, row {header_row}: column {key!r} appears twice" for key in keys if keys.count(key) > 1)

    fitting, problems = {}, []
    for row, cells in rows.items():
        stray = [at for at, cell in enumerate(cells) if cell and (at >= len(header) or not header[at])]
        if stray:
            problems.append(f"{path}, row {row}: cell {stray[0] + 1} ({cells[stray[0]][:40]!r}) has no column name")
        elif len(cells) <= named[-1]:
            problems.append(f"{path}, row {row}: has {len(cells)} cells, but the header has {named[-1] + 1}")
        else:
            fitting[row] = tuple(cells[position] for position in named)
    return Sheet(path, delimiter, header_row, tuple(header[position] for position in named), fitting, tuple(problems))


def _split(path: Path, text: str, delimiter: str) -> dict[int, list[str]]:
    """The rows that are not empty."""
    rows, row = {}, 0
    try:
        for row, cells in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1):
            stripped = [cell.strip() for cell in cells]
            if any("\n" in cell for cell in stripped):
                raise InputError(f"{path}, row {row}: a cell runs over several lines; is a quotation mark left open?")
            if any(stripped):
                rows[row] = stripped
    except csv.Error as error:
        raise InputError(f"{path}, row {row + 1}: {error}; is a quotation mark left open?") from None
    return rows


def _column_key(name: str) -> str:
    return "_".join(name.lower().split())
