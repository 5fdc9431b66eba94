"""Confidence intervals over seeds, and when a difference counts as established."""

from __future__ import annotations

from math import nan, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from cosim.optim import Floats

CONFIDENCE = 0.95
NOT_ESTABLISHED = "not established"
_ROUNDING, _RELATIVE_ROUNDING = 1e-6, 1e-7


class Interval(NamedTuple):
    mean: float
    low: float = nan
    high: float = nan


class Difference(NamedTuple):
    seeds: int
    reference_mean: float
    difference: float
    low: float
    high: float
    tolerance: float
    verdict: str
    reason: str
    """Why it is not established."""


def mean_interval(values: Floats) -> Interval:
    """Student's interval. One value has none."""
    mean = float(values.mean())
    if values.size < 2:
        return Interval(mean)
    half = _quantile(values.size) * float(values.std(ddof=1)) / sqrt(values.size)
    return Interval(mean, mean - half, mean + half)


def paired_difference(values: Floats, reference: Floats, tolerance: float = 0.0) -> Difference:
    """Of two designs on the same seeds. `tolerance` is how far the solvers alone could have moved the difference."""
    mean, low, high = mean_interval(values - reference)
    rounding = _ROUNDING + _RELATIVE_ROUNDING * float(np.abs(reference).mean())
    doubts = {
        "no difference": np.abs(values - reference).max() <= rounding,
        "one seed": values.size < 2,
        "the seeds give the same results": max(np.ptp(values), np.ptp(reference)) <= rounding,
        "within the interval": low <= 0 <= high,
        "within solver tolerance": abs(mean) <= max(tolerance, rounding),
    }
    reason = next((doubt for doubt, holds in doubts.items() if holds), "")
    verdict = NOT_ESTABLISHED if reason else "lower" if mean < 0 else "higher"
    return Difference(values.size, float(reference.mean()), mean, low, high, max(tolerance, rounding), verdict, reason)


def ratio_interval(above: Floats, below: Floats) -> Interval:
    """Fieller's interval for a ratio of paired means: each r for which the interval of `above - r * below` holds 0.

    It has no ends where the interval of `below` holds 0.
    """
    top, bottom = float(above.mean()), float(below.mean())
    ratio = top / bottom if bottom else nan
    if above.size < 2:
        return Interval(ratio)
    spread = np.cov(above, below) * _quantile(above.size) ** 2 / above.size
    square, linear, constant = bottom**2 - spread[1, 1], top * bottom - spread[0, 1], top**2 - spread[0, 0]
    if square <= 0:
        return Interval(ratio)
    half = sqrt(max(linear**2 - square * constant, 0.0))
    return Interval(ratio, float((linear - half) / square), float((linear + half) / square))


def _quantile(count: int) -> float:
    return float(stdtrit(count - 1, (1 + CONFIDENCE) / 2))
