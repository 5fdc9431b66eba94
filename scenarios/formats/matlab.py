"""The literal assignments of a MATLAB case file. Nothing is executed, so a file that computes its data is refused."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from cosim.errors import InputError

from ..problems import quoted, refuse
from .text import read_text

Value = float | str

_TOKEN = re.compile(
    r"""(?P<skip>(?m:^[ \t]*%\{[ \t]*$)(?s:.*?)(?m:^[ \t]*%\}[ \t]*$)|[^\S\n]+|\.\.\..*\n)
    |(?P<comment>[%\#].*)
    |(?P<function>function\b.*)
    |(?P<text>'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*")
    |(?P<number>[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?|[Ii]nf|NaN|nan)(?=[\s,;\]}%\#]|\.\.\.|$))
    |(?P<mark>[\n=\[\]{};,])
    |(?P<word>[^\s=\[\]{};,%]+)""",
    re.VERBOSE,
)
_FIELD = re.compile(r"[A-Za-z]\w*\.([A-Za-z][\w.]*)")
_COLUMN_NAMES = "%column_names%"


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


@dataclass(frozen=True)
class Record:
    """One row by column name, or a file's single values by field name."""

    place: str
    values: Mapping[str, Value]

    def number(self, column: str, *, finite: bool = True) -> float:
        value = self._value(column)
        if isinstance(value, str) or math.isnan(value) or (finite and math.isinf(value)):
            raise InputError(f"{self.place}: {column} must be a finite number, not {quoted(value)}")
        return value

    def positive(self, column: str) -> float:
        if (value := self.number(column)) <= 0:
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


@dataclass
class Matrix:
    place: str
    heading: tuple[str, ...]
    """The words of the comment just above it."""
    declares_columns: bool
    """Whether that comment begins with `%column_names%`."""
    rows: list[tuple[str, tuple[Value, ...]]] = field(default_factory=list)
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
    scalars: dict[str, Value] = {}
    matrices: dict[str, Matrix] = {}
    tokens, comment = _tokens(read_text(path)), ""
    for token in tokens:
        if token.kind == "comment":
            comment = token.text
        elif token.kind != "function" and token.text not in ("\n", ";", ",", "end", "endfunction", "return"):
            target = _FIELD.fullmatch(token.text)
            if not target or next(tokens).text != "=":
                raise _not_literal(path, token)
            name, first = target[1], next(tokens)
            if name in scalars or name in matrices:
                raise InputError(f"{path}, line {token.line}: {name} is assigned twice")
            if first.text in ("[", "{"):
                heading = tuple(comment.removeprefix(_COLUMN_NAMES).lstrip("%#").replace(",", " ").split())
                matrices[name] = Matrix(f"{path}, line {first.line}", heading, comment.startswith(_COLUMN_NAMES))
                _read_rows(path, name, matrices[name], tokens)
            else:
                scalars[name] = _literal(path, first)
            comment = ""
    return Record(str(path), scalars), matrices


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(text + "\n"):
        if match.lastgroup != "skip":
            yield _Token(str(match.lastgroup), match[0], line)
        line += match[0].count("\n")
    yield _Token("mark", "\n", line)  # so that a statement cut short never exhausts the tokens


def _read_rows(path: Path, name: str, matrix: Matrix, tokens: Iterator[_Token]) -> None:
    cells: list[Value] = []
    for token in tokens:
        if token.text in ("\n", ";", "]", "}"):
            place = f"{path}, line {token.line}"
            if cells and matrix.rows and len(cells) != matrix.width:
                raise InputError(f"{place}: has {len(cells)} values, but the rows of {name} above have {matrix.width}")
            if cells:
                matrix.rows.append((place, tuple(cells)))
            if token.text in ("]", "}"):
                return
            cells = []
        elif _FIELD.fullmatch(token.text):
            break
        elif token.kind != "comment" and token.text != ",":
            cells.append(_literal(path, token))
    raise InputError(f"{matrix.place}: the bracket of {name} is never closed")


def _literal(path: Path, token: _Token) -> Value:
    if token.kind == "number":
        return float(token.text.lower().replace("d", "e"))
    if token.kind == "text":
        return token.text[1:-1].replace(token.text[0] * 2, token.text[0])
    raise _not_literal(path, token)


def _not_literal(path: Path, token: _Token) -> InputError:
    return InputError(
        f"{path}, line {token.line}: cannot read {quoted(token.text)}: only plain numbers and quoted text assigned to "
        "a field are read, and no code is run"
    )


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
