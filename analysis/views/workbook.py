"""An Excel workbook with a sheet for each table, or several for a long one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from logging import getLogger
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import get_column_letter

from cosim.simulation import whole_file

ROWS_IN_A_SHEET = 1_048_576
_LONGEST_TITLE = 31
_NARROWEST_COLUMN = 12
_SLOW_CELLS = 1_000_000


def write_workbook(tables: Iterable[tuple[str, pd.DataFrame]], path: Path) -> None:
    book, room = Workbook(write_only=True), ROWS_IN_A_SHEET - 1  # each sheet has the header
    with whole_file(path) as file:
        try:
            for name, table in tables:
                if table.size > _SLOW_CELLS:
                    getLogger("cosim").warning("note: writing %s rows of %s. CSV is faster", f"{len(table):,}", name)
                for part, first in enumerate(range(0, max(len(table), 1), room), 1):
                    number = f" ({part})" if part > 1 else ""
                    _fill(book.create_sheet(name[: _LONGEST_TITLE - len(number)] + number), table[first : first + room])
            book.save(file)
        finally:
            for sheet in book.worksheets:  # one that an error left open would complain when Python ends
                with suppress(Exception):
                    sheet.close()


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    sheet.freeze_panes = "A2"
    for place, column in enumerate(table.columns, 1):
        sheet.column_dimensions[get_column_letter(place)].width = max(len(str(column)) + 2, _NARROWEST_COLUMN)
    sheet.append([_cell(sheet, column) for column in table.columns])
    days = {str(column): table[column].dt.date for column in table.select_dtypes("datetime")}
    for row in table.assign(**days).itertuples(index=False, name=None):
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)  # Excel has no infinity
    if not isinstance(value, str):
        return value
    text = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)
    if not text.startswith(("=", "#")):
        return text or None
    cell = WriteOnlyCell(sheet, text)
    cell.data_type, cell.quotePrefix = "s", True  # openpyxl would make it a formula or an error code
    return cell
