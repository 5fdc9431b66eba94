"""Prints DataFrames."""

import sys

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table

_LOG_WIDTH = 160


def print_table(frame: pd.DataFrame, *, numbers_from: int | None = None) -> None:
    """Columns from position `numbers_from` on are aligned right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, name in enumerate(frame.columns):
        is_number = numbers_from is not None and position >= numbers_from
        table.add_column(str(name), justify="right" if is_number else "left", overflow="fold")
    for row in frame.itertuples(index=False):
        table.add_row(*map(str, row))
    Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else _LOG_WIDTH).print(table)
