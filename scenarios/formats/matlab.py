"""The fields that a MATLAB case file assigns. Nothing is executed: any statement but an assignment is refused."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cosim.errors import InputError

from ..problems import quoted, refuse
from .matlab_tokens import Tokens
from .matlab_values import Grid, Value, Values
from .text import read_text

LARGEST_NUMBER = 1e15
"""Far above any real figure, and low enough that no formula overflows."""
_SMALLEST_POSITIVE = 1e-30
_COLUMN_NAMES = "%column_names%"
# What MATPOWER's functions of these names return: the codes and column numbers that its case files give names to.
_COLUMN_NUMBERS = {
    "idx_bus": (1, 2, 3, 4, *range(1, 18)),
    "idx_brch": (*range(1, 12), *range(14, 20), 12, 13, 20, 21),
    "idx_gen": (*range(1, 11), *range(22, 26), *range(11, 22)),
    "idx_cost": (1, 2, *range(1, 6)),
}


@dataclass(frozen=True)
class Record:
    """One row by column name, or a file's single values by field name."""

    place: str
    values: Mapping[str, Value]

    def number(self, column: str, *, finite: bool = True) -> float:
        value = self._value(column)
        if isinstance(value, str) or math.isnan(value) or (finite and math.isinf(value)):
            raise InputError(f"{self.place}: {column} must be a finite number, not {quoted(value)}")
        if finite and (abs(value) > LARGEST_NUMBER):
            raise InputError(f"{self.place}: {column} must be within ±{LARGEST_NUMBER:g}, not {value:g}")
        return value

    def get(self, column: str, default: float, *, finite: bool = True) -> float:
        return self.number(column, finite=finite) if column in self.values else default

    def positive(self, column: str) -> float:
        if (value := self.number(column)) < _SMALLEST_POSITIVE:
            raise InputError(f"{self.place}: {column} must be above 0, not {value:g}")
        return value

    def text(self, column: str) -> str:
        """A name or an id: 7.0 reads as `7`."""
        value = self._value(column)
        return value if isinstance(value, str) else f"{value:.15g}"

    def _value(self, column: str) -> Value:
        if column not in self.values:
            raise InputError(f"{self.place}: {column} is missing")
        return self.values[column]


@dataclass(frozen=True)
class Matrix:
    place: str
    heading: tuple[str, ...]
    """The words of the comment just above it."""
    declares_columns: bool
    """Whether that comment begins with `%column_names%`."""
    rows: list[tuple[str, tuple[Value, ...]]]
    """Each with its place."""

    def records(self, columns: Sequence[str], required: int) -> tuple[Record, ...]:
        """Cells beyond `columns` are keyed by their position, counted from 1."""
        refuse(
            f"{place}: has {len(cells)} values, but needs {required}: {' '.join(columns[:required])}"
            for place, cells in self.rows[:1]
            if len(cells) < required
        )
        names = [*columns, *map(str, range(len(columns) + 1, self.width + 1))]
        return tuple(Record(place, dict(zip(names, cells, strict=False))) for place, cells in self.rows)

    @property
    def width(self) -> int:
        return len(self.rows[0][1]) if self.rows else 0


def read_assignments(path: Path) -> tuple[Record, dict[str, Matrix]]:
    """The single values and the matrices or cell arrays that the file assigns to the fields of its struct."""
    values = Values(Tokens(path, read_text(path)))
    with np.errstate(all="ignore"):  # a NaN is refused where it is used
        fields = _read_statements(values)
    scalars: dict[str, Value] = {}
    matrices: dict[str, Matrix] = {}
    for field, (name, place, comment) in fields.items():
        grid = values.known[name]
        if grid.is_table:
            heading = tuple(comment.removeprefix(_COLUMN_NAMES).lstrip("%#").replace(",", " ").split())
            rows = [(f"{path}, line {line}", cells) for line, cells in zip(grid.lines, grid.rows, strict=True)]
            matrices[field] = Matrix(place, heading, comment.startswith(_COLUMN_NAMES), rows)
        else:
            scalars[field] = grid.rows[0][0]
    return Record(str(path), scalars), matrices


def _read_statements(values: Values) -> dict[str, tuple[str, str, str]]:
    """For each field: its name with the struct's, its place, and the comment above it."""
    tokens, fields = values.tokens, dict[str, tuple[str, str, str]]()
    # Neither what follows `return` nor a second function is part of the case.
    while tokens.kind != "end" and tokens.text != "return" and not (tokens.kind == "function" and fields):
        if tokens.kind == "function" or tokens.text in ("\n", ";", ",", "end", "endfunction"):
            tokens.take()
            continue
        if tokens.text == "[":
            _name_columns(values)
        elif tokens.kind != "name":
            raise tokens.refusal()
        else:
            place, comment, name = tokens.place, tokens.comment, tokens.take()
            field = name.partition(".")[2]
            values.target = field or name
            if tokens.text == "(" and name in values.known:
                values.assign_part(name)
            elif tokens.text != "=":
                raise tokens.refusal(name)
            elif field in fields:
                raise InputError(f"{place}: {field} is assigned twice")
            elif name in ("mpc", "mgc"):
                raise tokens.refusal(name)
            else:
                tokens.take()
                values.known[name] = values.expression()
                fields |= {field: (name, place, comment)} if field else {}
        if tokens.text not in ("\n", ";", ",", ""):
            raise tokens.refusal()
        tokens.comment = ""
    return fields


def _name_columns(values: Values) -> None:
    """Reads a statement such as `[PQ, PV, REF] = idx_bus`."""
    tokens, names = values.tokens, []
    tokens.expect("[")
    while tokens.text in (",", "~") or (tokens.kind == "name" and "." not in tokens.text):
        names.append(tokens.take())
    tokens.expect("]")
    tokens.expect("=")
    if tokens.text not in _COLUMN_NUMBERS:
        raise tokens.refusal()
    for name, number in zip([name for name in names if name != ","], _COLUMN_NUMBERS[tokens.take()], strict=False):
        if name != "~":
            values.known[name] = Grid([(float(number),)], [tokens.line])


def broken_references(rows: Sequence[Record], columns: Sequence[str], known: Sequence[Record], key: str) -> list[str]:
    """A problem for each of `columns` that is not the `key` of a `known` row."""
    names = {record.text(key) for record in known}
    return [
        f"{row.place}: {column} {row.text(column)} is not defined"
        for row in rows
        for column in columns
        if row.text(column) not in names
    ]


def repeated_keys(rows: Sequence[Record], key: str) -> list[str]:
    first = {row.text(key): row for row in reversed(rows)}
    return [f"{row.place}: {key} {row.text(key)} is used twice" for row in rows if first[row.text(key)] is not row]
