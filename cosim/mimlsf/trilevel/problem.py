"""Problems (3) to (5) and (7) of Herrala et al. as matrices, from Python or from a JSON file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.optim import Floats

from ..matrix_file import MatrixBlocks, load_document

_VERSION = 1
_UPPER_AXES = {
    **{"c1": ("x",), "d1": ("y",), "e1": ("z",), "a1": ("top",)},
    **{"A1": ("top", "x"), "B1": ("top", "y"), "C1": ("top", "z")},
    **{"d2": ("y",), "D2": ("y", "x"), "e2": ("z",), "a2": ("middle",)},
    **{"A2": ("middle", "x"), "B2": ("middle", "y"), "C2": ("middle", "z")},
}
_QP_AXES = {
    **{"e3": ("z",), "E3": ("z", "x"), "F": ("z", "z")},
    **{"a3": ("bottom",), "A3": ("bottom", "x"), "C3": ("bottom", "z")},
}
_LCP_AXES = {"q": ("z",), "N": ("z", "x"), "M": ("z", "z")}
_AXES = _UPPER_AXES | _QP_AXES | _LCP_AXES


class WeakTrilevel(MatrixBlocks):
    """Three levels that minimise. Blocks are lists or arrays, and one that is left out is zero.

    top, over free x:       c1 x + d1 y + e1 z           with A1 x + B1 y + C1 z >= a1
    middle, over y >= 0:    (d2 + D2 x) y + e2 z         with A2 x + B2 y + C2 z >= a2, among the bottom's solutions z
    bottom, over z >= 0:    z F z / 2 + (e3 + E3 x) z    with A3 x + C3 z >= a3

    The bottom level may instead be the complementarity problem `0 <= z ⊥ q + N x + M z >= 0`.
    `F` and `M` must be positive semidefinite. Ties go the way of the level above.
    """

    def __init__(self, /, **blocks: Any) -> None:
        super().__init__()
        given = self._table({key: _as_lists(block) for key, block in blocks.items()}, "the problem", tuple(_AXES))
        self._read(given, "", _AXES, 0)
        self.is_lcp = bool(given.keys() & _LCP_AXES.keys())
        if self.is_lcp and given.keys() & _QP_AXES.keys():
            self.faults.append(f"give the bottom level by {', '.join(_QP_AXES)} or by {', '.join(_LCP_AXES)}, not both")
        if not self.faults:
            self._check_bottom_level()
        if self.faults:
            raise InputError(self.faults)

    def complementarity_form(self) -> tuple[Floats, Floats, Floats]:
        """`q`, `N` and `M`. For a quadratic program they are its KKT conditions, over `z` and then its duals."""
        if self.is_lcp:
            return self["q"], self["N"], self["M"]
        rows = self["C3"]
        matrix = np.block([[self["F"], -rows.T], [rows, np.zeros((len(rows), len(rows)))]])
        return np.concatenate([self["e3"], -self["a3"]]), np.vstack([self["E3"], self["A3"]]), matrix

    def _check_bottom_level(self) -> None:
        name = "M" if self.is_lcp else "F"
        matrix = self[name]
        noise = 1e-9 * np.abs(matrix).max(initial=0.0)
        if not self.size("z"):
            self.faults.append("the bottom level has no variables: give its costs e3, or q and M")
        elif name == "F" and np.abs(matrix - matrix.T).max() > noise:
            self.faults.append("F must be symmetric")
        elif (lowest := np.linalg.eigvalsh(matrix + matrix.T)[0] / 2) < -noise:
            self.faults.append(f"{name} must be positive semidefinite, but has the eigenvalue {lowest:.3g}")


def read_trilevel(path: str | Path) -> WeakTrilevel:
    """From a JSON object with the blocks of `WeakTrilevel`, and optionally `"version": 1`."""
    document = load_document(Path(path))
    if not isinstance(document, dict):
        raise InputError(f"{path}: must hold an object with keys from {', '.join(_AXES)}")
    if (version := document.pop("version", _VERSION)) != _VERSION:
        raise InputError(f"{path}: has version {version!r}, but this release reads version {_VERSION}")
    if "levels" in document:
        raise InputError(f"{path}: has `levels`, so it is not a trilevel problem: use the method benders")
    try:
        return WeakTrilevel(**document)
    except InputError as error:
        raise InputError(f"{path}: {fault}" for fault in error.problems) from None


def _as_lists(block: Any) -> Any:
    if isinstance(block, list | tuple):
        return [_as_lists(entry) for entry in block]
    if hasattr(block, "toarray"):
        return block.toarray().tolist()
    return block.tolist() if hasattr(block, "tolist") else block
