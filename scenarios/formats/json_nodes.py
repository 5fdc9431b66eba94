"""JSON files, read with messages that name the key at fault."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cosim.errors import InputError
from cosim.optim import Floats

from ..problems import quoted, refuse
from .documents import read_json
from .matlab import LARGEST_NUMBER


@dataclass(frozen=True)
class Node:
    path: Path
    key: str
    value: object

    @property
    def place(self) -> str:
        return f"{self.path}, key {self.key}" if self.key else str(self.path)

    def has(self, name: str) -> bool:
        return isinstance(self.value, dict) and name in self.value

    def __getitem__(self, name: str) -> Node:
        if not isinstance(self.value, dict):
            raise self._not("an object")
        if name not in self.value:
            raise InputError(f"{self.place}: {name} is missing")
        return Node(self.path, f"{self.key}.{name}" if self.key else name, self.value[name])

    def members(self) -> dict[str, Node]:
        if not isinstance(self.value, dict):
            raise self._not("an object")
        refuse(
            f"{self.place}: the key {quoted(name)} cannot be printed" for name in self.value if not name.isprintable()
        )
        return {name: self[name] for name in self.value}

    def entries(self) -> list[Node]:
        if not isinstance(self.value, list):
            raise self._not("a list")
        return [Node(self.path, f"{self.key}[{index}]", entry) for index, entry in enumerate(self.value)]

    def number(self, least: float = -LARGEST_NUMBER) -> float:
        if isinstance(self.value, bool) or not (
            isinstance(self.value, int | float) and least <= self.value <= LARGEST_NUMBER
        ):
            raise self._not(f"a number from {least:g} to {LARGEST_NUMBER:g}")
        return float(self.value)

    def whole(self, least: int) -> int:
        if not self.number(least).is_integer():
            raise self._not("a whole number")
        return int(self.number())

    def flag(self) -> bool:
        if self.value not in (0, 1):
            raise self._not("0 or 1")
        return bool(self.value)

    def text(self) -> str:
        """A name or an id: 7 reads as `7`."""
        return self.value if isinstance(self.value, str) else f"{self.number():.15g}"

    def numbers(self, count: int, least: float = -LARGEST_NUMBER) -> Floats:
        if len(entries := self.entries()) != count:
            raise InputError(f"{self.place}: has {len(entries)} values, but needs {count}")
        return np.array([entry.number(least) for entry in entries])

    def _not(self, wanted: str) -> InputError:
        kinds: dict[type, str] = {dict: "an object", list: "a list"}
        found = kinds.get(type(self.value)) or quoted(self.value)
        return InputError(f"{self.place}: must be {wanted}, not {found}")


def read_nodes(path: Path) -> Node:
    return Node(path, "", read_json(path))
