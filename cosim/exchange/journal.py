"""The tidy tables of one day, to which each agent adds what it knows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Table = dict[str, NDArray[Any]]


class Journal:
    def __init__(self) -> None:
        self._parts: defaultdict[str, list[Table]] = defaultdict(list)

    def add(self, table: str, **columns: ArrayLike) -> None:
        """Adds rows. Single values are repeated to the length of the others."""
        arrays = np.broadcast_arrays(*(np.atleast_1d(values) for values in columns.values()))
        if arrays[0].size:
            self._parts[table].append({name: array.ravel() for name, array in zip(columns, arrays, strict=True)})

    def add_hourly(self, table: str, key: str, names: Sequence[str], **columns: ArrayLike) -> None:
        """Adds a row for each name and hour, from arrays of names by hours."""
        hours = np.broadcast_shapes(*(np.shape(values) for values in columns.values()))[-1]
        self.add(table, hour=np.arange(1, hours + 1), **{key: np.array(names, dtype=str)[:, None]}, **columns)

    def tables(self) -> dict[str, Table]:
        return {
            table: {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
            for table, parts in self._parts.items()
        }
