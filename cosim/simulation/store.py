"""A run's days on disk: a Parquet file for each table, then the checkpoint that makes the day count."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import count, takewhile
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cosim.errors import InputError
from cosim.exchange import Table

from .files import FORMAT_VERSION, NewerFormatError, read_versioned, write_json, write_whole
from .state import State

_TABLE_NAME = re.compile(r"\w+")


class PackedDay(NamedTuple):
    """A finished day, ready to be stored here or on another machine."""

    day: date
    parquet: dict[str, bytes]
    after: State


def pack_day(day: date, tables: Mapping[str, Table], after: State) -> PackedDay:
    parquet = {}
    for name, columns in tables.items():
        rows = len(next(iter(columns.values())))
        sink = pa.BufferOutputStream()
        table = pa.table({"date": np.full(rows, day, "datetime64[ms]"), **columns})
        # On a single day's rows, dictionaries and statistics double the time and save no space.
        pq.write_table(table, sink, store_schema=False, use_dictionary=False, write_statistics=["date"])
        parquet[name] = sink.getvalue().to_pybytes()
    return PackedDay(day, parquet, after)


class Store:
    def __init__(self, folder: Path, start: date) -> None:
        self.folder, self._start = folder, start

    def add_day(self, packed: PackedDay) -> None:
        day, parquet, after = packed
        for name, content in parquet.items():
            write_whole(self.table_file(name, day), content)
        checksums = {name: crc32(content) for name, content in parquet.items()}
        checkpoint = {"format_version": FORMAT_VERSION, "agents": after.agents, "cash": after.cash, "files": checksums}
        write_json(self._checkpoint(day), checkpoint)

    def table_file(self, table: str, day: date) -> Path:
        return self.folder / table / f"{day}.parquet"

    def finished_days(self) -> list[date]:
        names = _names_in(self.folder / "state")
        return list(takewhile(lambda day: f"{day}.json" in names, self._days()))

    def all_table_names(self, days: Sequence[date]) -> list[str]:
        """Some tables, such as `held_back`, have rows on some days only."""
        files = {f"{day}.parquet" for day in days}
        folders = filter(_TABLE_NAME.fullmatch, _names_in(self.folder))
        stored = {name for name in folders if files & _names_in(self.folder / name)}
        return sorted(stored.union(*map(self.table_names, days[:1])))

    def table_files(self, table: str, days: Sequence[date]) -> list[Path]:
        """Those that the days wrote, whether or not they are still there."""
        paths = {day: self.table_file(table, day) for day in days}
        return [path for day, path in paths.items() if path.exists() or table in self.table_names(day)]

    def table_names(self, day: date) -> list[str]:
        return list(self._read_checkpoint(day)["files"])

    def damage(self, day: date) -> list[str]:
        """What is wrong with the files of a finished day."""
        try:
            checksums = self._read_checkpoint(day)["files"]
        except NewerFormatError:
            raise
        except InputError as error:
            return error.problems
        files = {self.table_file(table, day): checksum for table, checksum in checksums.items()}
        return [
            f"{path}: {'was changed or cut short' if path.exists() else 'is missing'}"
            for path, checksum in files.items()
            if not path.exists() or crc32(path.read_bytes()) != checksum
        ]

    def whole_days(self) -> list[date]:
        """The finished days before the first that is damaged."""
        return list(takewhile(lambda day: not self.damage(day), self.finished_days()))

    def state_before(self, day: date) -> State:
        if day == self._start:
            return State(day)
        checkpoint = self._read_checkpoint(day - timedelta(1))
        return State(day, checkpoint["agents"], checkpoint["cash"])

    def rewind(self) -> State:
        """The state after the last of the days that are whole. Later checkpoints go, so that those days run again."""
        state = self.state_before(self._start + timedelta(len(self.whole_days())))
        for path in sorted((self.folder / "state").glob("????-??-??.json"), reverse=True):
            if path.stem >= state.next_day.isoformat():
                path.unlink()
        return state

    def _read_checkpoint(self, day: date) -> dict[str, Any]:
        path, parts = self._checkpoint(day), ("agents", "cash", "files")
        checkpoint = read_versioned(path, *parts)
        if not all(isinstance(checkpoint[part], dict) for part in parts):
            raise InputError(f"{path}: is damaged: each of {', '.join(parts)} must be an object")
        # The names become paths, here and in an export.
        if odd := [name for name in checkpoint["files"] if not _TABLE_NAME.fullmatch(name)]:
            raise InputError(f"{path}: is damaged: {odd[0]!r} is no table's name")
        return checkpoint

    def _days(self) -> Iterator[date]:
        return (self._start + timedelta(offset) for offset in count())

    def _checkpoint(self, day: date) -> Path:
        return self.folder / "state" / f"{day}.json"


def _names_in(folder: Path) -> set[str]:
    return set(os.listdir(folder)) if folder.is_dir() else set()  # noqa: PTH208  # far faster than making paths
