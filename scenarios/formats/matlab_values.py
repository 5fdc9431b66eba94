"""The values of a MATLAB case file: literals, and the arithmetic with which some files convert their own units."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.optim import Floats

from .limits import MOST_ELEMENTS, MOST_NESTING, check_count, too_deep
from .matlab_tokens import Tokens

Value = float | str

MOST_COMPUTED_NUMBERS = 10_000_000
_CONSTANTS = {"Inf": math.inf, "inf": math.inf, "NaN": math.nan, "nan": math.nan, "pi": math.pi}
_FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {"sqrt": np.sqrt, "sin": np.sin, "cos": np.cos, "acos": np.arccos}
_FILLS = {"ones": 1.0, "zeros": 0.0}
_OPERATIONS: dict[str, Any] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_CLOSERS = {"[": "]", "{": "}"}


@dataclass(frozen=True)
class Grid:
    rows: list[tuple[Value, ...]]
    lines: list[int]
    """The line of the file that gave each row."""
    is_table: bool = False
    """Written in brackets, or with other than one entry."""


class Values:
    """Reads expressions. The functions and operators named above are all that a file can use."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.known: dict[str, Grid] = {}
        self.target = ""
        """What is being assigned, for messages."""
        self._depth = self._computed = 0

    def expression(self, *, in_row: bool = False) -> Grid:
        tokens = self.tokens
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise too_deep(tokens.place)
        total = self._product(in_row)
        # In a row, `1 -2` is two entries, while `1 - 2` and `1-2` are one.
        while tokens.text in ("+", "-") and not (in_row and tokens.follows_space and not tokens.precedes_space):
            total = self._combine(total, tokens.take(), self._product(in_row))
        self._depth -= 1
        return total

    def assign_part(self, name: str) -> None:
        """Reads the rest of `name(rows, columns) = expression`."""
        whole, numbers = self.known[name], self._numbers(self.known[name])
        part = self._subscripts(numbers)
        self.tokens.expect("=")
        given = self._numbers(self.expression())
        if given.size != 1 and given.shape != numbers[part].shape:
            raise InputError(f"{self.tokens.place}: the two sides of the assignment differ in size")
        numbers[part] = given
        self.known[name] = Grid(self._grid(numbers).rows, whole.lines, whole.is_table)

    def _product(self, in_row: bool) -> Grid:
        product = self._signed(lambda: self._power(in_row))
        while self.tokens.text in ("*", "/", ".*", "./"):
            product = self._combine(product, self.tokens.take(), self._signed(lambda: self._power(in_row)))
        return product

    def _power(self, in_row: bool) -> Grid:
        power = self._operand(in_row)
        while self.tokens.text in ("^", ".^"):
            power = self._combine(power, self.tokens.take(), self._signed(lambda: self._operand(in_row)))
        return power

    def _signed(self, read: Callable[[], Grid]) -> Grid:
        negative = False
        while self.tokens.text in ("+", "-"):
            negative ^= self.tokens.take() == "-"
        return self._grid(-self._numbers(read())) if negative else read()

    def _operand(self, in_row: bool) -> Grid:
        tokens, line = self.tokens, self.tokens.line
        if tokens.kind == "number":
            return Grid([(float(tokens.take().lower().replace("d", "e")),)], [line])
        if tokens.kind == "text":
            text = tokens.take()
            return Grid([(text[1:-1].replace(text[0] * 2, text[0]),)], [line])
        if tokens.text in _CLOSERS:
            return self._table()
        if tokens.text in self.known:
            grid = self.known[tokens.take()]
            if tokens.text != "(" or (in_row and tokens.follows_space):
                self._spend(sum(map(len, grid.rows)))
                return grid
            numbers = self._numbers(grid)
            return self._grid(numbers[self._subscripts(numbers)])
        if tokens.text in _CONSTANTS:
            return Grid([(_CONSTANTS[tokens.take()],)], [line])
        return self._call()

    def _call(self) -> Grid:
        tokens = self.tokens
        name = tokens.take() if tokens.text in (*_FUNCTIONS, *_FILLS) else ""
        tokens.expect("(")
        grid = self.expression()
        if name in _FILLS:
            tokens.expect(",")
            shape = [self._whole(size, 0, MOST_ELEMENTS) for size in (grid, self.expression())]
            if any(len(sizes) != 1 for sizes in shape):
                raise tokens.refusal(name)
            self._spend(shape[0][0] * max(shape[1][0], 1))
            grid = self._grid(np.full((shape[0][0], shape[1][0]), _FILLS[name]))
        elif name:
            grid = self._grid(_FUNCTIONS[name](self._numbers(grid)))
        tokens.expect(")")
        return grid

    def _table(self) -> Grid:
        tokens, opened_at = self.tokens, self.tokens.place
        closer, table = _CLOSERS[tokens.take()], Grid([], [], is_table=True)
        while tokens.text != closer:
            if tokens.text in ("\n", ";"):
                tokens.take()
                continue
            plain = tokens.take_plain_row()
            for row in [plain] if plain else self._side_by_side(closer, opened_at):
                if table.rows and len(row) != len(table.rows[0]):
                    above = f"the rows of {self.target} above have {len(table.rows[0])}"
                    raise InputError(f"{tokens.place}: has {len(row)} values, but {above}")
                table.rows.append(row)
                table.lines.append(tokens.line)
            check_count(opened_at, len(table.rows), "rows in a table")
        tokens.take()
        return table

    def _side_by_side(self, closer: str, opened_at: str) -> list[tuple[Value, ...]]:
        tokens, parts = self.tokens, []
        while tokens.text not in ("\n", ";", closer):
            if tokens.kind == "end" or (tokens.kind == "name" and "." in tokens.text and tokens.text not in self.known):
                raise InputError(f"{opened_at}: the bracket of {self.target} is never closed")
            parts.append(self.expression(in_row=True).rows)
            if tokens.text == ",":
                tokens.take()
            elif not tokens.follows_space and tokens.text not in ("\n", ";", closer, ""):
                raise tokens.refusal()
        if len({len(rows) for rows in parts if rows}) > 1:
            raise InputError(f"{tokens.place}: tables that stand side by side differ in their number of rows")
        return [tuple(cell for row in rows for cell in row) for rows in zip(*filter(None, parts), strict=True)]

    def _subscripts(self, numbers: Floats) -> tuple[Any, ...]:
        self.tokens.expect("(")
        chosen = []
        for size, mark in zip(numbers.shape, ",)", strict=True):
            if self.tokens.text == ":":
                self.tokens.take()
                chosen.append(list(range(size)))
            else:
                chosen.append([position - 1 for position in self._whole(self.expression(), 1, size)])
            self.tokens.expect(mark)
        self._spend(len(chosen[0]) * len(chosen[1]))
        return np.ix_(*chosen)

    def _whole(self, grid: Grid, lowest: int, highest: int) -> list[int]:
        numbers = self._numbers(grid).ravel(order="F").tolist()
        if not all(number.is_integer() and lowest <= number <= highest for number in numbers):
            raise InputError(f"{self.tokens.place}: needs a whole number from {lowest} to {highest} here")
        return [int(number) for number in numbers]

    def _combine(self, left: Grid, operator: str, right: Grid) -> Grid:
        first, second = self._numbers(left), self._numbers(right)
        has_scalar = 1 in (first.size, second.size)
        if operator == "*" and not has_scalar and first.shape[1] == second.shape[0]:
            self._spend(first.size * second.shape[1])
            return self._grid(first @ second)
        by_entry = {"*": has_scalar, "/": second.size == 1, "^": first.size == second.size == 1}
        if not by_entry.get(operator, has_scalar or first.shape == second.shape):
            raise InputError(f"{self.tokens.place}: the sizes on the two sides of {operator} do not fit")
        return self._grid(_OPERATIONS[operator[-1]](first, second))

    def _numbers(self, grid: Grid) -> Floats:
        width = len(grid.rows[0]) if grid.rows else 0
        self._spend(len(grid.rows) * width)
        if any(isinstance(cell, str) for row in grid.rows for cell in row):
            raise InputError(f"{self.tokens.place}: cannot do arithmetic on text")
        return np.array(grid.rows, dtype=float).reshape(len(grid.rows), width)

    def _grid(self, numbers: Floats) -> Grid:
        rows = [tuple(row) for row in numbers.tolist() if row]
        return Grid(rows, [self.tokens.line] * len(rows), is_table=numbers.size != 1)

    def _spend(self, count: int) -> None:
        self._computed += count
        if self._computed > MOST_COMPUTED_NUMBERS:
            raise InputError(f"{self.tokens.place}: the file computes more than {MOST_COMPUTED_NUMBERS:,} numbers")
