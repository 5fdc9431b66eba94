"""Writes tables for spreadsheets. Names come from users' files, so none may become a formula."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from cosim.errors import InputError
from cosim.scenarios import spreadsheet_text
from cosim.simulation import write_whole


def export_tables(readers: Mapping[str, Callable[[], pd.DataFrame]], target: Path, *, overwrite: bool) -> list[Path]:
    """Into a workbook if `target` is named as one, else into a folder. Each table is read when its turn comes."""
    is_workbook = target.suffix.lower() == ".xlsx"
    files = [target] if is_workbook else [target / f"{name}.csv" for name in readers]
    if target.exists() and target.is_dir() == is_workbook:
        raise InputError(f"{target}: is a {'folder, not a file' if is_workbook else 'file, not a folder'}")
    if not overwrite and (there := next((path for path in files if path.exists()), None)):
        raise InputError(f"{there}: exists. Choose another --out, or add --overwrite")
    tables = ((name, read()) for name, read in readers.items())
    if is_workbook:
        from .workbook import write_workbook  # openpyxl is slow to import

        write_workbook(tables, target)
    else:
        for path, (_, table) in zip(files, tables, strict=True):
            write_csv(table, path)
    return files


def write_csv(table: pd.DataFrame, path: Path) -> None:
    write_whole(path, csv_bytes(table))


def csv_bytes(table: pd.DataFrame) -> bytes:
    guarded = table.copy(deep=False)
    for column in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        texts = {cell: spreadsheet_text(cell) for cell in table[column].unique() if isinstance(cell, str)}
        if changed := {cell: text for cell, text in texts.items() if cell != text}:
            guarded[column] = table[column].replace(changed)
    # With this line ending, a name that holds either half of it is quoted.
    return guarded.rename(columns=spreadsheet_text).to_csv(index=False, lineterminator="\r\n").encode()
