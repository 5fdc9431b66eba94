"""A run's days on disk: a Parquet file for each table, then the checkpoint that makes the day count."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from zlib import crc32

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cosim.errors import InputError
from cosim.exchange import Table

from .files import FORMAT_VERSION, read_versioned, write_json, write_whole
from .state import State


class Store:
    def __init__(self, folder: Path, start: date) -> None:
        self.folder, self._start = folder, start

    def add_day(self, day: date, tables: Mapping[str, Table], after: State) -> None:
        checksums = {}
        for name, columns in tables.items():
            rows = len(next(iter(columns.values())))
            sink = pa.BufferOutputStream()
            pq.write_table(
                pa.table({"date": np.full(rows, day, "datetime64[ms]"), **columns}), sink, store_schema=False
            )
            content = sink.getvalue().to_pybytes()
            write_whole(self.table_file(name, day), content)
            checksums[name] = crc32(content)
        checkpoint = {"format_version": FORMAT_VERSION, "agents": after.agents, "cash": after.cash, "files": checksums}
        write_json(self._checkpoint(day), checkpoint)

    def table_file(self, table: str, day: date) -> Path:
        return self.folder / table / f"{day}.parquet"

    def finished_days(self) -> list[date]:
        days = []
        for day in self._days():
            if not self._checkpoint(day).exists():
                break
            days.append(day)
        return days

    def table_names(self, day: date) -> list[str]:
        return list(read_versioned(self._checkpoint(day), "files")["files"])

    def damage(self, day: date) -> list[str]:
        """What is wrong with the files of a finished day."""
        try:
            checksums = read_versioned(self._checkpoint(day), "agents", "cash", "files")["files"]
        except InputError as error:
            return error.problems
        files = {self.table_file(table, day): checksum for table, checksum in checksums.items()}
        return [
            f"{path}: {'was changed or cut short' if path.exists() else 'is missing'}"
            for path, checksum in files.items()
            if not path.exists() or crc32(path.read_bytes()) != checksum
        ]

    def rewind(self) -> State:
        """The state after the last of the days that are whole. Later checkpoints go, so that those days run again."""
        state = State(self._start)
        for day in self.finished_days():
            if self.damage(day):
                break
            checkpoint = read_versioned(self._checkpoint(day))
            state = State(day + timedelta(1), checkpoint["agents"], checkpoint["cash"])
        for path in sorted((self.folder / "state").glob("????-??-??.json"), reverse=True):
            if path.stem >= state.next_day.isoformat():
                path.unlink()
        return state

    def _days(self) -> Iterator[date]:
        return (self._start + timedelta(offset) for offset in count())

    def _checkpoint(self, day: date) -> Path:
        return self.folder / "state" / f"{day}.json"
