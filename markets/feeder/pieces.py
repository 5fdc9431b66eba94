"""One hour of the market as the feeder meets it: the polygons of import and allowances on which prices are constant.

The market's least cost is convex and piecewise linear in the exchange, and the prices are its slopes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cosim.optim import Floats

Point = tuple[float, float]
Plane = tuple[float, float, float]
"""The cost at no exchange, and the prices of power and allowances."""

_SAME = 1e-8
_THIN = 1e-7
_ON_EDGE = 1e-6


@dataclass(frozen=True, eq=False)
class Pieces:
    """The first axis is the piece. On it, the market costs `level + prices · exchange`."""

    level: Floats
    prices: Floats
    corners: Floats
    """Pieces by corners by 2. A polygon with fewer corners repeats some."""
    normals: Floats
    limits: Floats
    """Pieces by edges. Within the range of the exchange, a piece is `normals · exchange ≤ limits`."""


def enumerate_pieces(clear: Callable[[Point], tuple[float, Point]], least: Floats, most: Floats) -> Pieces:
    """`clear` gives the market's cost and prices at an exchange. Any valid prices will do where they are not unique.

    Planes are added until the cost at every corner lies on them. By convexity it then does so everywhere.
    """
    (left, low), (right, high) = least.tolist(), most.tolist()
    box = list(dict.fromkeys([(left, low), (right, low), (right, high), (left, high)]))
    polygons: dict[Plane, list[Point]] = {}
    seen = set[Point]()
    while point := _unseen(list(polygons.values()) or [box], seen):
        seen.add(_key(point))
        cost, (per_mwh, per_t) = clear(point)
        if cost > max((_height(plane, point) for plane in polygons), default=-np.inf) + 1e-7 + 1e-11 * abs(cost):
            new, own = (cost - per_mwh * point[0] - per_t * point[1], per_mwh, per_t), box
            for plane, polygon in polygons.items():
                polygons[plane], own = _where_higher(polygon, plane, new), _where_higher(own, new, plane)
            polygons = {plane: polygon for plane, polygon in polygons.items() if polygon} | {new: own}
    dimensions = int((most > least).sum())
    return _as_arrays({plane: polygon for plane, polygon in polygons.items() if _has_room(polygon, dimensions)})


def _unseen(polygons: list[list[Point]], seen: set[Point]) -> Point | None:
    """The newest polygon comes first. Its corners lie near the last one cleared, which suits a warm start."""
    return next((corner for polygon in reversed(polygons) for corner in polygon if _key(corner) not in seen), None)


def _key(point: Point) -> Point:
    """The same for corners that differ by rounding alone."""
    return (point[0] + _SAME / 2) // _SAME, (point[1] + _SAME / 2) // _SAME


def _height(plane: Plane, point: Point) -> float:
    return plane[0] + plane[1] * point[0] + plane[2] * point[1]


def _where_higher(polygon: list[Point], plane: Plane, other: Plane) -> list[Point]:
    level, by_mw, by_t = plane[0] - other[0], plane[1] - other[1], plane[2] - other[2]
    leads = [level + by_mw * mw + by_t * t for mw, t in polygon]
    if min(leads, default=0.0) >= 0:
        return polygon
    kept = []
    for index, (end, lead) in enumerate(zip(polygon, leads, strict=True)):
        start, before = polygon[index - 1], leads[index - 1]
        if before * lead < 0:
            share = before / (before - lead)
            kept.append((start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])))
        if lead >= 0:
            kept.append(end)
    return list({_key(corner): corner for corner in kept}.values())


def _has_room(polygon: list[Point], dimensions: int) -> bool:
    """A plane that only touches the cost along an edge, or at a corner, is a mix of its neighbours."""
    corners = np.array(polygon)
    return int((np.linalg.svd(corners - corners[0], compute_uv=False) > _THIN).sum()) >= dimensions


def _as_arrays(polygons: dict[Plane, list[Point]]) -> Pieces:
    planes, most = np.array(list(polygons)), max(map(len, polygons.values()))
    level, prices = planes[:, 0], planes[:, 1:]
    corners = np.array([np.resize(polygon, (most, 2)) for polygon in polygons.values()])
    # Piece k ends where plane j overtakes it.
    normals, limits = prices[None, :] - prices[:, None], level[:, None] - level[None, :]
    length = np.linalg.norm(normals, axis=2)
    is_other = length > 0
    normals, limits = normals / np.where(is_other, length, 1.0)[..., None], limits / np.where(is_other, length, 1.0)
    touches = is_other & (np.einsum("kjp,kcp->kjc", normals, corners).max(axis=2) >= limits - _ON_EDGE)
    edges = np.argsort(~touches, axis=1, kind="stable")[:, : touches.sum(axis=1).max()]
    piece = np.arange(len(level))[:, None]
    return Pieces(level, prices, corners, normals[piece, edges], np.where(touches, limits, np.inf)[piece, edges])
